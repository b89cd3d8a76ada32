import type { BlobFacts } from '../../../model/blob.js';
import { blobFacts, keepBlob } from '../../../store/blobs.js';
import { blobPath } from '../../blobs.js';
import { builder } from '../../builder.js';
import { ProjectRef } from '../refs.js';

const BlobRef = builder.objectRef<BlobFacts & { readonly slug: string }>('Blob').implement({
  description: 'The bytes of a binary field. A project keeps the same bytes once.',
  fields: (t) => ({
    hash: t.exposeString('hash', {
      description: 'Their SHA-256 hash, which a binary field takes as its value.',
    }),
    mediaType: t.exposeString('mediaType', { description: 'What they are, going by the bytes themselves.' }),
    size: t.exposeInt('size', { description: 'How many there are.' }),
    path: t.string({
      description: 'Where this server serves them.',
      resolve: ({ slug, hash }) => blobPath(slug, hash),
    }),
  }),
});

builder.objectField(ProjectRef, 'blob', (t) =>
  t.field({
    type: BlobRef,
    nullable: true,
    description: 'One blob, or null if there is none. It is the same at every revision.',
    args: { hash: t.arg.string({ required: true, description: 'Which one.' }) },
    resolve: ({ project }, { hash }, { store }) =>
      blobFacts(store, project.parentId ?? project.id, hash).then(
        (blob) => blob && { ...blob, slug: project.slug },
      ),
  }),
);

const UploadBlobInput = builder.inputType('UploadBlobInput', {
  description: 'The input of `uploadBlob`.',
  fields: (t) => ({
    project: t.string({ required: true, description: "The project's slug." }),
    base64: t.string({ required: true, description: 'The bytes.' }),
  }),
});

builder.mutationField('uploadBlob', (t) =>
  t.field({
    type: BlobRef,
    description: 'Keeps some bytes for binary fields to name. It makes no commit.',
    args: {
      input: t.arg({
        type: UploadBlobInput,
        required: true,
        description: 'What to keep, and in which project.',
      }),
    },
    resolve: (_, { input }, { store }) => keepBlob(store, input.project, input.base64),
  }),
);
