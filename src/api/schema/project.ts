import { allows } from '../../model/access.js';
import { revisionNamed } from '../../store/baselines.js';
import { projectOnBranch } from '../../store/branches.js';
import { createProject, deleteProject, listProjects, updateProject } from '../../store/projects.js';
import type { Project } from '../../store/projects.js';
import { builder } from '../builder.js';
import { pageOf, type Order } from '../paging.js';
import { connectionOf, pageArgs } from './connections.js';
import { ProjectRef, projectView, type ProjectView } from './refs.js';

ProjectRef.implement({
  description: "One team's graph, at one revision.",
  fields: (t) => ({
    slug: t.string({
      description:
        'The name by which it is asked for. That of the view of a branch, such as `atlas@fix/retry`, works in every query, mutation and subscription.',
      resolve: ({ project }) => project.slug,
    }),
    name: t.string({ description: 'The name to show.', resolve: ({ project }) => project.name }),
    description: t.string({
      nullable: true,
      description: 'What it is for.',
      resolve: ({ project }) => project.description,
    }),
    enforceGates: t.boolean({
      description:
        'Whether a change of status that a lifecycle gate would refuse is refused. If not, it is a finding.',
      // The receipts of earlier releases hold projects without it.
      resolve: ({ project }) => project.enforceGates === true,
    }),
    revision: t.exposeInt('revision', {
      description:
        'The revision that all fields here answer for. It starts at 0 and rises by one with each commit.',
    }),
    latestRevision: t.int({
      description: 'The newest revision, which `revision` is unless an earlier one was asked for.',
      resolve: ({ project }) => project.revision,
    }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When it was created.',
      resolve: ({ project }) => project.createdAt,
    }),
  }),
});

const ProjectConnection = connectionOf<ProjectView>(ProjectRef);
const BY_SLUG: Order<Project> = { name: 'slug', position: (project) => [project.slug] };

builder.queryFields((t) => ({
  project: t.field({
    type: ProjectRef,
    nullable: true,
    description:
      'A project, with every commit that was acknowledged before this request. NOT_FOUND if there is none.',
    args: {
      slug: t.arg.string({ required: true, description: 'Which project.' }),
      at: t.arg.int({ description: 'An earlier revision to answer for.' }),
      asOf: t.arg({
        type: 'DateTime',
        description: 'In place of `at`: the revision that was the latest at this time.',
      }),
      baseline: t.arg.string({ description: 'In place of `at`: the revision that has this name.' }),
      gitCommit: t.arg.string({
        description:
          'In place of `at`: the revision that the first sync of this git commit left. A prefix of its hash will do.',
      }),
      branch: t.arg.string({ description: 'The view of this git branch, unless it is the tracked one.' }),
    },
    async resolve(_, { slug, branch, ...when }, { store }) {
      const project = await projectOnBranch(store, slug, branch);
      return projectView(store, project, await revisionNamed(store, project, when));
    },
  }),
  projects: t.field({
    type: ProjectConnection,
    description: 'The projects that you may read, by slug.',
    args: pageArgs(t),
    resolve: async (_, args, { store, caller }) =>
      pageOf(
        {
          members: await listProjects(store),
          where: ({ id }) => allows(caller.grants, id, 'READER'),
          order: BY_SLUG,
          view: (each) => projectView(store, each),
        },
        args,
      ),
  }),
}));

const ProjectInput = builder.inputType('ProjectInput', {
  description: 'The details of a project. In an update, absent keeps a value and null clears it.',
  fields: (t) => ({
    slug: t.string({
      required: true,
      description: 'ASCII letters, digits, dots, hyphens and underscores. It never changes.',
    }),
    name: t.string({ description: 'The name to show. The slug, unless given.' }),
    description: t.string({ description: 'What the project is for.' }),
    enforceGates: t.boolean({ description: 'As `Project.enforceGates`. False, unless given.' }),
  }),
});

builder.mutationFields((t) => ({
  createProject: t.field({
    type: ProjectRef,
    description: 'Starts an empty project. ALREADY_EXISTS if the slug is taken.',
    args: { input: t.arg({ type: ProjectInput, required: true, description: 'The new project.' }) },
    resolve: async (_, { input }, { store }) => projectView(store, await createProject(store, input)),
  }),
  updateProject: t.field({
    type: ProjectRef,
    description:
      "Changes a project's name, description or settings. None is part of its graph, so this makes no commit.",
    args: {
      input: t.arg({ type: ProjectInput, required: true, description: 'The slug, and what to change.' }),
    },
    resolve: async (_, { input }, { store }) => projectView(store, await updateProject(store, input)),
  }),
  deleteProject: t.string({
    description:
      'Removes a project with all of its history and branches, for good, and gives its slug. Its subscriptions end.',
    args: { slug: t.arg.string({ required: true, description: 'Which project.' }) },
    resolve: (_, { slug }, { store }) => deleteProject(store, slug),
  }),
}));
