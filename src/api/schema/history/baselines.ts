import { invalid } from '../../../model/errors.js';
import { unique } from '../../../model/lists.js';
import { createBaseline, deleteBaseline, type Baseline } from '../../../store/baselines.js';
import { projectNamed } from '../../../store/projects.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ProjectRef, projectView } from '../refs.js';

const MAX_POINTS = 100;

const BaselineRef = builder.objectRef<Baseline>('Baseline').implement({
  description: 'A name for a revision, such as a release.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Pass it to `project` as `baseline`.' }),
    revision: t.exposeInt('revision', { description: 'The revision that it names.' }),
  }),
});
const BaselineConnection = connectionOf<Baseline>(BaselineRef);
const LATEST_FIRST: Order<Baseline> = {
  name: 'baselines',
  position: ({ revision, name }) => [revision, name],
  descending: [true],
};

/** Evenly spaced revisions, with both ends. */
function samples(from: number, to: number, points: number): number[] {
  if (points < 2 || points > MAX_POINTS)
    throw invalid(`\`points\` must be from 2 to ${MAX_POINTS}, but is ${points}.`);
  return from > to
    ? []
    : unique(Array.from({ length: points }, (_, at) => from + Math.round(((to - from) * at) / (points - 1))));
}

builder.objectFields(ProjectRef, (t) => ({
  baselines: t.field({
    type: BaselineConnection,
    description: 'Its named revisions, latest first. They are the same at every revision.',
    args: pageArgs(t),
    resolve: async ({ project }, args, { store }) =>
      pageOf(
        {
          members: await store.loaders.baselines.load(project.id),
          order: LATEST_FIRST,
          view: (each) => each,
        },
        args,
      ),
  }),
  series: t.field({
    type: [ProjectRef],
    description:
      'The project at evenly spaced revisions up to this one, oldest first. Ask each for its coverage, readiness or anything else.',
    args: {
      points: t.arg.int({
        required: true,
        defaultValue: 20,
        description: `How many revisions at most, up to ${MAX_POINTS}.`,
      }),
      from: t.arg.int({ description: 'The first revision. The earliest that there is, unless given.' }),
    },
    resolve: ({ project, revision }, { points, from }, { store }) =>
      samples(from ?? Math.max(project.horizon, 1), revision, points).map((at) =>
        projectView(store, project, at),
      ),
  }),
}));

builder.mutationFields((t) => {
  const args = {
    project: t.arg.string({ required: true, description: "The project's slug." }),
    name: t.arg.string({ required: true, description: 'A word such as `v1.2`, not a number or a date.' }),
  };
  return {
    createBaseline: t.field({
      type: BaselineRef,
      description: 'Names a revision. The name never moves: ALREADY_EXISTS if it is taken.',
      args: { ...args, at: t.arg.int({ description: 'The revision. The latest, unless given.' }) },
      resolve: async (_, { project, name, at }, { store }) =>
        createBaseline(store, await projectNamed(store, project), name, at),
    }),
    deleteBaseline: t.string({
      description: 'Removes a name, and gives it. The revision stays.',
      args,
      resolve: async (_, { project, name }, { store }) =>
        deleteBaseline(store, await projectNamed(store, project), name),
    }),
  };
});
