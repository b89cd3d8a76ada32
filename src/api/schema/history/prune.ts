import { projectNamed } from '../../../store/projects.js';
import { pruneHistory } from '../../../store/prune.js';
import { builder } from '../../builder.js';
import { ProjectRef } from '../refs.js';

builder.objectField(ProjectRef, 'earliestRevision', (t) =>
  t.int({
    description: 'The oldest revision that can be asked for or resumed from. 0 until history is pruned.',
    resolve: ({ project }) => project.horizon,
  }),
);

const PrunedRef = builder.objectRef<{ horizon: number; rows: number }>('Pruned').implement({
  description: 'The result of pruning.',
  fields: (t) => ({
    earliestRevision: t.exposeInt('horizon', { description: 'The oldest revision that is left.' }),
    rowsRemoved: t.exposeInt('rows', { description: 'How many stored rows went.' }),
  }),
});

builder.mutationField('pruneHistory', (t) =>
  t.field({
    type: PrunedRef,
    description: 'Removes the revisions before one, for good. Asking for them then gives HISTORY_PRUNED.',
    args: {
      project: t.arg.string({ required: true, description: "The project's slug." }),
      before: t.arg.int({
        required: true,
        description: 'The oldest revision to keep. No baseline may name an earlier one.',
      }),
    },
    resolve: async (_, { project, before }, { store }) =>
      pruneHistory(store, await projectNamed(store, project), before),
  }),
);
