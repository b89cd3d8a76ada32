import { invalid } from '../../../model/errors.js';
import {
  etaWeeksOf,
  sparkline,
  storiesPerWeek,
  undatedStories,
  weeksOf,
  type TicketTimes,
  type Week,
} from '../../../features/delivery/throughput.js';
import { ticketTimesOf } from '../../../store/ticket-times.js';
import { builder } from '../../builder.js';
import { KindRefs, ProjectRef, type InGraph } from '../refs.js';
import { clockArg, timeOf } from './clock.js';

const MOST_WEEKS = 520;

const WeekRef = builder.objectRef<Week>('ThroughputWeek').implement({
  description:
    'What was completed in one week. A cycle runs from start to submission, or else to completion.',
  fields: (t) => ({
    start: t.exposeString('start', { description: 'Its Monday in UTC, as YYYY-MM-DD.' }),
    stories: t.exposeInt('stories', { description: 'Tickets completed.' }),
    voyages: t.exposeInt('voyages', { description: 'Voyages completed.' }),
    minCycleHours: t.exposeFloat('minCycleHours', { nullable: true, description: 'The shortest cycle.' }),
    medianCycleHours: t.exposeFloat('medianCycleHours', { nullable: true, description: 'The median cycle.' }),
    maxCycleHours: t.exposeFloat('maxCycleHours', { nullable: true, description: 'The longest cycle.' }),
    medianAcceptanceHours: t.exposeFloat('medianAcceptanceHours', {
      nullable: true,
      description: 'The median wait from submission to acceptance.',
    }),
  }),
});

const ThroughputRef = builder
  .objectRef<InGraph<{ seen: TicketTimes; now: number; weeks: Week[] }>>('Throughput')
  .implement({
    description:
      'The pace of delivery, by the `completed_at` of tickets and voyages, or else by a replayed history.',
    fields: (t) => ({
      weeks: t.expose('weeks', { type: [WeekRef], description: 'Newest first.' }),
      storiesPerWeek: t.float({
        description: 'The mean of this week and the three before it, or of as many as there have been.',
        resolve: ({ graph, seen, now }) => storiesPerWeek(graph, seen, now),
      }),
      undatedStories: t.int({
        description: 'Done tickets with no `completed_at`, which no week counts.',
        resolve: ({ graph, seen }) => undatedStories(graph, seen),
      }),
      storySparkline: t.string({
        description: 'Tickets completed, a bar a week, oldest first.',
        resolve: ({ weeks }) => sparkline(weeks.map(({ stories }) => stories).reverse()),
      }),
      cycleSparkline: t.string({
        description: 'The median cycle, likewise.',
        resolve: ({ weeks }) => sparkline(weeks.map(({ medianCycleHours }) => medianCycleHours).reverse()),
      }),
    }),
  });

function weekCount(count: number): number {
  if (count < 1 || count > MOST_WEEKS)
    throw invalid(`\`weeks\` must be from 1 to ${MOST_WEEKS}, but is ${count}.`);
  return count;
}

builder.objectField(ProjectRef, 'throughput', (t) =>
  t.field({
    type: ThroughputRef,
    description: 'How much was completed, week by week.',
    args: {
      ...clockArg(t),
      weeks: t.arg.int({ description: `How many weeks: 12 unless given, ${MOST_WEEKS} at most.` }),
    },
    resolve: async (project, args, { store }) => {
      const [graph, now] = [await project.graph(), timeOf(args)];
      const seen = await ticketTimesOf(store, graph);
      return { graph, seen, now, weeks: weeksOf(graph, seen, now, weekCount(args.weeks ?? 12)) };
    },
  }),
);

builder.objectField(KindRefs.epic, 'etaWeeks', (t) =>
  t.float({
    nullable: true,
    description: "Its unfinished stories over the project's stories per week. Null when either is zero.",
    args: clockArg(t),
    resolve: async ({ graph, item }, args, { store }) =>
      etaWeeksOf(graph, await ticketTimesOf(store, graph), item, timeOf(args)),
  }),
);
