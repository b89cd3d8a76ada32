import type { Committed } from '../../store/commit.js';
import { commitFiles, fingerprintsOf } from '../../store/files.js';
import { builder } from '../builder.js';
import { PayloadRef } from './edits.js';
import { FileReading } from './file-reading.js';
import { ProjectRef } from './refs.js';

builder.objectFields(ProjectRef, (t) => ({
  directory: t.string({
    nullable: true,
    description:
      'The folder that it was last synced from, on the machine that did so. The server never opens it.',
    resolve: ({ project }) => project.directory,
  }),
  syncCount: t.int({
    description: 'How many syncs it has taken. Pass it to `syncFiles`.',
    resolve: ({ project }) => project.syncCount,
  }),
  fingerprints: t.field({
    type: 'JSONObject',
    description:
      'The fingerprint that each file was last synced with, by path. It is the same at every revision.',
    resolve: ({ project }, _, { store }) => fingerprintsOf(store, project.id),
  }),
}));

const SyncFilesInput = builder.inputType('SyncFilesInput', {
  description: 'The input of `syncFiles`.',
  fields: (t) => ({
    project: t.string({ required: true, description: "The project's slug." }),
    expectedSyncCount: t.int({
      required: true,
      description:
        'The `syncCount` read with the fingerprints. SYNC_CONFLICT if another sync has come since.',
    }),
    files: t.field({
      type: [FileReading],
      required: true,
      description: 'The files that are new or changed.',
    }),
    removed: t.stringList({
      required: true,
      defaultValue: [],
      description: 'The paths of the files that are gone.',
    }),
    directory: t.string({
      description: 'The folder that was read, to tell projects of the same name apart.',
    }),
    gitCommit: t.string({ description: 'The git commit that the checkout is on.' }),
  }),
});

const SyncPayload = builder.objectRef<Committed<number>>('SyncPayload').implement({
  description: 'The result of a sync.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    syncCount: t.exposeInt('result', { description: 'The `expectedSyncCount` of the next sync.' }),
  }),
});

builder.mutationField('syncFiles', (t) =>
  t.field({
    type: SyncPayload,
    description:
      'Commits what a client read from its files, as `trk sync` does. Files that it does not name, and all that the API made, stay as they are.',
    args: {
      input: t.arg({
        type: SyncFilesInput,
        required: true,
        description: 'What changed, and in which project.',
      }),
    },
    resolve: (_, { input }, { store, actor }) => commitFiles(store, { ...input, actor }),
  }),
);
