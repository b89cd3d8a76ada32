import { parseSlug } from '../../../model/branches.js';
import { deleteBranch, expiryOf, openBranch, trackBranch, UNUSED_DAYS } from '../../../store/branches.js';
import { graphOf } from '../../../store/history.js';
import { projectNamed, type Project } from '../../../store/projects.js';
import type { Repository } from '../../../store/repositories.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ProjectRef, projectView } from '../refs.js';
import { DiffRef, diffView } from './diff.js';

const RepositoryRef = builder.objectRef<Repository>('Repository').implement({
  description: 'A repository that is synced into a project, as it was at its last sync.',
  fields: (t) => ({
    source: t.string({
      nullable: true,
      description:
        "Its name as a source, and the folder that its paths start with. Null for the project's own.",
      resolve: ({ source }) => source || null,
    }),
    trackedBranch: t.exposeString('trackedBranch', {
      nullable: true,
      description:
        'The branch whose syncs move the tracked project. Null until `openBranch` or `trackBranch` sets it.',
    }),
    directory: t.exposeString('directory', { nullable: true, description: 'The folder that was read.' }),
    gitCommit: t.exposeString('gitCommit', {
      nullable: true,
      description: 'The commit that the checkout was on.',
    }),
    committedAt: t.expose('committedAt', {
      type: 'DateTime',
      nullable: true,
      description: 'When that was made.',
    }),
    rootCommit: t.exposeString('rootCommit', {
      nullable: true,
      description: 'The first commit of its history.',
    }),
    origin: t.exposeString('origin', {
      nullable: true,
      description: 'A digest of the address that it was cloned from.',
    }),
  }),
});

const BranchRef = builder.objectRef<Project>('Branch').implement({
  description: 'A git branch that has a view.',
  fields: (t) => ({
    name: t.string({ description: 'Its name in git.', resolve: ({ slug }) => parseSlug(slug).branch ?? '' }),
    expiresAt: t.field({
      type: 'DateTime',
      nullable: true,
      description: `When the view may be deleted: ${UNUSED_DAYS} days after it was last synced or asked for.`,
      resolve: expiryOf,
    }),
    project: t.field({
      type: ProjectRef,
      description: 'The view.',
      resolve: (view, _, { store }) => projectView(store, view),
    }),
  }),
});
const BranchConnection = connectionOf<Project>(BranchRef);
const BY_NAME: Order<Project> = { name: 'branches', position: ({ slug }) => [slug] };

builder.objectFields(ProjectRef, (t) => ({
  branch: t.string({
    nullable: true,
    description: 'The git branch that this is a view of. Null for a tracked project.',
    resolve: ({ project }) => parseSlug(project.slug).branch,
  }),
  branches: t.field({
    type: BranchConnection,
    description: 'The branches that have a view, by name. The tracked one has none.',
    args: pageArgs(t),
    resolve: async ({ project }, args, { store }) =>
      pageOf(
        {
          members: await store.loaders.views.load(project.parentId ?? project.id),
          order: BY_NAME,
          view: (each) => each,
        },
        args,
      ),
  }),
  repositories: t.field({
    type: [RepositoryRef],
    description: 'Its own repository and its sources. They are the same at every revision.',
    resolve: ({ project }, _, { store }) => store.loaders.repositories.load(project.id),
  }),
  replayedRevision: t.int({
    description: "The revisions up to this one were replayed from git's history.",
    resolve: ({ project }) => project.replayed ?? 0,
  }),
  diffFromTracked: t.field({
    type: DiffRef,
    description: 'What differs between the latest revision of the tracked project and this one.',
    async resolve({ project, graph }, _, { store }) {
      const tracked = await projectNamed(store, parseSlug(project.slug).project);
      const [before, after] = await Promise.all([graphOf(store, tracked), graph()]);
      return diffView({ before, after });
    },
  }),
}));

builder.mutationFields((t) => {
  const args = {
    project: t.arg.string({ required: true, description: "The tracked project's slug." }),
    branch: t.arg.string({ required: true, description: "The branch's name in git." }),
  };
  const source = t.arg.string({
    description: "The source whose branch it is. The project's own repository, unless given.",
  });
  return {
    openBranch: t.field({
      type: ProjectRef,
      description:
        "The project that takes a branch's syncs and results: the tracked one, or a view, which starts as the tracked one is now. Expired views are deleted.",
      args: {
        ...args,
        source,
        defaultBranch: t.arg.string({
          description: "The repository's default branch. A project that tracks none yet starts to track it.",
        }),
      },
      resolve: async (_, request, { store }) => projectView(store, await openBranch(store, request)),
    }),
    trackBranch: t.field({
      type: ProjectRef,
      description: 'Makes a project track another branch, from its next sync on.',
      args: { ...args, source },
      resolve: async (_, request, { store }) => projectView(store, await trackBranch(store, request)),
    }),
    deleteBranch: t.string({
      description: 'Removes the view of a branch, and gives its slug. Its subscriptions end.',
      args,
      resolve: (_, { project, branch }, { store }) => deleteBranch(store, project, branch),
    }),
  };
});
