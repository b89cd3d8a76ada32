import {
  roadmapOf,
  WARNING_DAYS,
  type MilestoneState,
  type Obstacle,
  type Progress,
} from '../../../core/analysis/roadmap.js';
import { invalid } from '../../../model/errors.js';
import { parseDay } from '../../../readers/text/scalars.js';
import { builder, described } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { ItemRef, itemView, KindRefs, ProjectRef, type InGraph } from '../refs.js';
import { inGraph } from '../views.js';

const StateEnum = builder.enumType('MilestoneState', {
  description: 'A milestone has the first state that fits.',
  values: described<MilestoneState>({
    DROPPED: 'Its status says that it was given up.',
    DONE: 'All that it includes is done. If it includes nothing, its status says so.',
    OVERDUE: 'Its day has passed.',
    AT_RISK: `It is due within ${WARNING_DAYS} days, something in it is failing, or an earlier milestone is in trouble or due later.`,
    ON_TRACK: 'None of those.',
  }),
});

const ObstacleRef = builder.objectRef<InGraph<Obstacle>>('MilestoneBlocker').implement({
  description: 'Something that keeps a milestone from being done.',
  fields: (t) => ({
    key: t.exposeString('key', { description: 'Its key.' }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The item, if it exists.',
      resolve: ({ graph, key }) => itemView(graph, graph.item(key)),
    }),
    reason: t.exposeString('reason', { description: 'Why it is in the way.' }),
  }),
});
const ObstacleConnection = connectionOf<InGraph<Obstacle>>(ObstacleRef);
const BY_KEY: Order<Obstacle> = { name: 'obstacles', position: ({ key, reason }) => [key, reason] };

const ProgressRef = builder.objectRef<InGraph<Progress>>('MilestoneProgress').implement({
  description:
    'Where one milestone stands. A ticket counts when done, a spec or requirement when covered, a use case when ready.',
  fields: (t) => ({
    milestone: t.field({
      type: KindRefs.milestone,
      description: 'The milestone.',
      resolve: ({ graph, milestone }) => ({ graph, item: milestone }),
    }),
    state: t.expose('state', { type: StateEnum, description: 'Its state.' }),
    done: t.exposeInt('done', { description: 'How many of the items that it includes are done.' }),
    total: t.exposeInt('total', { description: 'How many it includes, less those that were dropped.' }),
    percent: t.exposeInt('percent', {
      nullable: true,
      description: 'Rounded down. Null when it includes nothing.',
    }),
    daysLeft: t.exposeInt('daysLeft', {
      nullable: true,
      description: 'Until it is due, and negative after. Null with no date.',
    }),
    risks: t.exposeStringList('risks', { description: 'What puts it at risk.' }),
    blockers: t.field({
      type: ObstacleConnection,
      description: 'Earlier milestones, its own unfinished items, and the tickets that those wait for.',
      args: pageArgs(t),
      resolve: ({ graph, blockers }, args) =>
        pageOf({ members: blockers, order: BY_KEY, view: inGraph<Obstacle>(graph) }, args),
    }),
  }),
});
const ProgressConnection = connectionOf<InGraph<Progress>>(ProgressRef);
const IN_SEQUENCE: Order<Progress> = { name: 'roadmap', position: ({ position }) => [position] };

function dayFrom(written: string | null | undefined): string {
  const day = parseDay(written ?? new Date().toISOString());
  if ('problem' in day) throw invalid(`\`today\`, "${written}", ${day.problem}.`);
  return day.value;
}

builder.objectField(ProjectRef, 'roadmap', (t) =>
  t.field({
    type: ProgressConnection,
    description: 'When? Each milestone after those that it follows, and otherwise the earliest due first.',
    args: {
      ...pageArgs(t),
      today: t.arg.string({ description: 'The day to judge by, as YYYY-MM-DD. Today in UTC, unless given.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      return pageOf(
        {
          members: roadmapOf(graph, dayFrom(args.today)),
          order: IN_SEQUENCE,
          view: inGraph<Progress>(graph),
        },
        args,
      );
    },
  }),
);
