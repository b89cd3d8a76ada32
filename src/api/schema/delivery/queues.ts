import { claimantOf, claimOn } from '../../../features/delivery/claims.js';
import { isReady, waitsFor } from '../../../features/delivery/dependencies.js';
import { claimWork, releaseTicket } from '../../../features/delivery/edits.js';
import {
  bottleneckOf,
  capacitiesOf,
  capacityPosition,
  flowStateOf,
  loadsOf,
  type Capacity,
  type Charge,
  type FlowState,
  type Load,
} from '../../../features/delivery/flow.js';
import {
  nextIn,
  parallelWork,
  queuesOf,
  sameQueues,
  workOn,
  type Decision,
  type Next,
  type Queues,
} from '../../../features/delivery/queues.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { commit, type Committed } from '../../../store/commit.js';
import { graphOf } from '../../../store/history.js';
import { projectNamed } from '../../../store/projects.js';
import { ticketTimesOf } from '../../../store/ticket-times.js';
import { builder, described } from '../../builder.js';
import { following } from '../../follow.js';
import { pageOf } from '../../paging.js';
import { connectionOf, pageArgs, type ArgSource, type OptionalArg } from '../connections.js';
import { defineEdit, ItemPayload, PayloadRef } from '../edits.js';
import { BY_KEY, itemPage } from '../item-lists.js';
import { kindFields } from '../kinds/define.js';
import {
  ItemConnection,
  ItemRef,
  itemView,
  kindConnection,
  KindRefs,
  ProjectRef,
  type InGraph,
} from '../refs.js';
import { clockArg, timeOf } from './clock.js';
import { GuidanceRef } from './guidance.js';

const ROLE = 'Only tickets that this role satisfies, as in `engineer/backend:sql@senior`.';

const QueueEnum = builder.enumType('Queue', {
  description: 'Who is asking for work.',
  values: described({
    HUMAN: 'Decisions, acceptance, research and planning. Never implementation.',
    AGENT: 'Implementation.',
  }),
});

const DecisionEnum = builder.enumType('NextDecision', {
  description: 'What sort of thing comes next.',
  values: described<Decision>({
    BLOCKED: 'Five or more stories wait for verification.',
    DECISION: 'An ADR is proposed.',
    ACCEPT: 'A story waits for verification.',
    RESEARCH: 'A bearing is being explored or evaluated.',
    NEEDS_STORIES: 'A draft voyage has no stories.',
    NEEDS_PLANNING: 'A draft voyage has stories, an epic has no voyages, or a bearing is ready.',
    ARCHIVE: 'A change has all its tasks done, and waits to be archived.',
    WORK: 'A ticket is to be implemented.',
    EMPTY: 'The queue is empty.',
  }),
});

const NextRef = builder.objectRef<InGraph<Next>>('Next').implement({
  description: 'The one thing at the head of a queue. Of equals, the lowest key comes first.',
  fields: (t) => ({
    decision: t.expose('decision', { type: DecisionEnum, description: 'What sort of thing it is.' }),
    item: t.field({
      type: ItemRef,
      nullable: true,
      description: 'Null when the queue is empty.',
      resolve: ({ graph, item }) => itemView(graph, item),
    }),
    reason: t.exposeString('reason', { description: 'Why, in a sentence.' }),
    guidance: t.field({
      type: GuidanceRef,
      nullable: true,
      description: 'What to run. Null when the queue is empty.',
      resolve: ({ guidance }) => guidance,
    }),
  }),
});

function askerArgs(t: ArgSource): { role: OptionalArg<string>; agent: OptionalArg<string> } {
  return {
    role: t.arg.string({ description: ROLE }),
    agent: t.arg.string({
      description: 'Who asks. A claimed ticket is offered only to the agent that holds it.',
    }),
  };
}

const FlowStateEnum = builder.enumType('FlowState', {
  description: 'How work is moving. The first that fits.',
  values: described<FlowState>({
    FLOW_BLOCKED: 'More than 20 stories wait for verification.',
    HUMAN_BLOCKED: 'From 5 to 20 do.',
    ATTENTION: 'From 1 to 4 do.',
    STARVED: 'Nothing is ready or in progress.',
    HEALTHY: 'There is work, and no story waits for verification.',
  }),
});

const LoadRef = builder.objectRef<Load>('FlowLoad').implement({
  description: 'How much waits at one step of delivery.',
  fields: (t) => ({
    name: t.exposeString('name', { description: '`research`, `planning`, `execution` or `verification`.' }),
    count: t.exposeInt('count', { description: 'How many items.' }),
    weeks: t.exposeFloat('weeks', {
      nullable: true,
      description: 'How long they would take at the recent rate. Null with no rate.',
    }),
    starving: t.exposeBoolean('starving', {
      description: 'Whether it supplies too little for the next step.',
    }),
  }),
});

const QUEUES: Record<keyof Queues, string> = {
  decide: 'Proposed ADRs.',
  accept: 'Stories that wait for verification.',
  archive: 'Changes whose tasks are all done, and that wait to be archived.',
  research: 'Bearings that are being explored or evaluated.',
  lay: 'Bearings that are ready to become epics.',
  decompose: 'Draft voyages with no stories.',
  plan: 'Draft voyages with stories, and epics with no voyages.',
  start: 'Planned voyages.',
  inProgress: 'Tickets that are being worked on.',
  ready: 'Backlog tickets that can start.',
  rework: 'Tickets that were sent back.',
  blocked: 'Backlog tickets that wait for a dependency or for their voyage.',
};

const FlowRef = builder.objectRef<Graph>('Flow').implement({
  description: 'The human and agent queues at one revision.',
  fields: (t) => ({
    revision: t.exposeInt('revision', { description: 'The revision.' }),
    state: t.field({ type: FlowStateEnum, description: 'The summary.', resolve: flowStateOf }),
    next: t.field({
      type: NextRef,
      description: 'The head of a queue.',
      args: {
        queue: t.arg({ type: QueueEnum, required: true, description: 'Which queue.' }),
        ...askerArgs(t),
      },
      resolve: (graph, args) => ({ graph, ...nextIn(graph, args.queue, args, Date.now()) }),
    }),
    loads: t.field({
      type: [LoadRef],
      description: 'Each step, in order.',
      args: clockArg(t),
      resolve: async (graph, args, { store }) =>
        loadsOf(graph, await ticketTimesOf(store, graph), timeOf(args)),
    }),
    bottleneck: t.string({
      description: 'The name of the load that would take longest to clear.',
      args: clockArg(t),
      resolve: async (graph, args, { store }) =>
        bottleneckOf(loadsOf(graph, await ticketTimesOf(store, graph), timeOf(args))),
    }),
    ...Object.fromEntries(
      Object.entries(QUEUES).map(([name, description]) => [
        name,
        t.field({
          type: ItemConnection,
          description,
          args: pageArgs(t),
          resolve: (graph, args) => itemPage(graph, queuesOf(graph)[name as keyof Queues], args, BY_KEY),
        }),
      ]),
    ),
  }),
});

const ChargeEnum = builder.enumType('Charge', {
  description: 'How much of an epic can be worked on now.',
  values: described<Charge>({
    OVERLOADED: '11 or more tickets are ready.',
    SUPERCHARGED: '6 to 10 are.',
    CHARGED: '3 to 5 are.',
    TRICKLE: '1 or 2 are.',
    DISCHARGED: 'None is ready or blocked.',
    BLOCKED: 'None is ready, and some are blocked.',
  }),
});

const CapacityRef = builder.objectRef<InGraph<Capacity>>('Capacity').implement({
  description:
    "An epic's tickets by what can be done with them. Those that wait for verification are not counted.",
  fields: (t) => ({
    epic: t.field({
      type: KindRefs.epic,
      nullable: true,
      description: 'Null for the tickets of no epic.',
      resolve: ({ graph, epic }) => itemView(graph, epic),
    }),
    charge: t.expose('charge', { type: ChargeEnum, description: 'The summary.' }),
    ready: t.exposeInt('ready', { description: 'Can start.' }),
    inFlight: t.exposeInt('inFlight', { description: 'In progress.' }),
    blocked: t.exposeInt('blocked', { description: 'In the backlog, but not ready.' }),
    inactive: t.exposeInt('inactive', { description: 'In the icebox, or sent back.' }),
    done: t.exposeInt('done', { description: 'Done.' }),
  }),
});
const CapacityConnection = connectionOf<InGraph<Capacity>>(CapacityRef);
const TicketConnection = kindConnection('ticket');

builder.objectFields(ProjectRef, (t) => ({
  next: t.field({
    type: NextRef,
    description: 'The one thing that a person or an agent should do next.',
    args: { queue: t.arg({ type: QueueEnum, required: true, description: 'Which queue.' }), ...askerArgs(t) },
    resolve: (project, args) =>
      project.graph().then((graph) => ({ graph, ...nextIn(graph, args.queue, args, Date.now()) })),
  }),
  parallelWork: t.field({
    type: TicketConnection,
    description: 'Ready tickets that can be worked on at once without colliding.',
    args: { ...pageArgs(t), ...askerArgs(t) },
    resolve: (project, args) =>
      project.graph().then((graph) => itemPage(graph, parallelWork(graph, args, Date.now()), args, BY_KEY)),
  }),
  flow: t.field({
    type: FlowRef,
    description: 'Its queues, and how work moves through them.',
    resolve: (project) => project.graph(),
  }),
  capacity: t.field({
    type: CapacityConnection,
    description: 'Each epic, the most charged first and blocked ones last.',
    args: pageArgs(t),
    resolve: (project, args) =>
      project.graph().then((graph) =>
        pageOf(
          {
            members: capacitiesOf(graph),
            order: { name: 'capacity', position: capacityPosition },
            view: (each) => ({ graph, ...each }),
          },
          args,
        ),
      ),
  }),
}));

builder.objectFields(KindRefs.ticket, (t) => ({
  workable: t.boolean({
    description: 'Whether it is in the backlog, with nothing to wait for.',
    resolve: ({ graph, item }) => isReady(graph, item),
  }),
  waitsFor: kindFields(t).many(
    'ticket',
    waitsFor,
    'The unfinished tickets that it names, or that cite earlier rows of its SRS.',
  ),
  claimedBy: t.string({
    nullable: true,
    description: 'The agent that holds it. Null once the claim has expired.',
    args: clockArg(t),
    resolve: ({ graph, item }, args) => claimantOf(graph, item, timeOf(args)),
  }),
  claimExpiresAt: t.field({
    type: 'DateTime',
    nullable: true,
    description: 'When its last claim expires, or expired.',
    resolve: ({ graph, item }) => claimOn(graph, item)?.expiresAt,
  }),
}));

const ClaimWorkInput = builder.inputType('ClaimWorkInput', {
  description: 'The input of `claimWork`.',
  fields: (t) => ({
    project: t.string({ required: true, description: "The project's slug." }),
    agent: t.string({ required: true, description: 'A name that no other agent uses.' }),
    role: t.string({ description: ROLE }),
    leaseMinutes: t.float({
      description: 'How long the claim holds: a day, unless given. Claiming again renews it.',
    }),
  }),
});

const ClaimWorkPayload = builder.objectRef<Committed<Item | undefined>>('ClaimWorkPayload').implement({
  description: 'The result of claiming work.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    next: t.field({
      type: NextRef,
      description: 'The ticket that the agent now holds, or `EMPTY`.',
      resolve: ({ graph, result }) => ({ graph, ...workOn(graph, result) }),
    }),
  }),
});

builder.mutationField('claimWork', (t) =>
  t.field({
    type: ClaimWorkPayload,
    description:
      'Gives an agent a ticket that no other agent gets, and starts it if the API owns it. An agent that holds unfinished work is given that again.',
    args: {
      input: t.arg({
        type: ClaimWorkInput,
        required: true,
        description: 'Who claims, and in which project.',
      }),
    },
    resolve: (_, { input }, { store, actor }) =>
      commit(store, {
        project: input.project,
        actor,
        edit: (draft) => claimWork(draft, input),
        summarise: (ticket) => `Claim ${ticket?.key} for ${input.agent}`,
      }),
  }),
);

defineEdit('releaseTicket', {
  description:
    'Ends the claim on a ticket. One that the API owns goes back to the backlog if it was in progress.',
  payload: ItemPayload,
  inputs: (t) => ({ key: t.string({ required: true, description: 'Which ticket.' }) }),
  apply: (draft, input) => ({ verb: 'Release', key: releaseTicket(draft, input).key }),
});

builder.subscriptionField('flowChanged', (t) =>
  t.field({
    type: FlowRef,
    description: 'The queues at once, then whenever an item joins or leaves one, or is claimed or released.',
    args: { project: t.arg.string({ required: true, description: "The project's slug." }) },
    subscribe: async (_, { project }, { store }) =>
      following(
        store,
        await graphOf(store, await projectNamed(store, project)),
        sameQueues,
        (graph) => graph,
      ),
    resolve: (graph: Graph) => graph,
  }),
);
