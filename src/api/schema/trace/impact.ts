import { blockersOf, ticketsToward, type Blocker } from '../../../core/analysis/blockers.js';
import { impactOf, type Risk } from '../../../core/analysis/impact.js';
import { readinessSteps } from '../../../core/analysis/readiness.js';
import { suppose } from '../../../core/editing/what-if.js';
import { itemNamed, kindIn } from '../../../model/references.js';
import { runYielding } from '../../../model/scheduler.js';
import { builder, described } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { DiffRef, diffView } from '../history/diff.js';
import { BY_KEY, itemPage } from '../item-lists.js';
import { MarketWeights, weightsFrom } from '../planning/strategy.js';
import { ItemRef, kindConnection, LinkRef, ProjectRef, type InGraph } from '../refs.js';
import { DeliverableConnection } from '../status/deliverables.js';
import { NeedRef } from '../status/readiness.js';
import { byValue, inGraph } from '../views.js';

const RiskTie = builder.enumType('ImpactTie', {
  description: 'Why a change puts an item at risk.',
  values: described<Risk['how']>({
    DERIVES: 'It lies downstream, so it may need rework.',
    RELIES: 'It counts on the changed item, or on something that may need rework.',
  }),
});

const RiskRef = builder.objectRef<InGraph<Risk>>('Impact').implement({
  description: 'An item that a change puts at risk.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'The item.', resolve: (risk) => risk }),
    how: t.expose('how', { type: RiskTie, description: 'Why.' }),
    link: t.field({ type: LinkRef, description: 'The last link on the way to it.', resolve: (risk) => risk }),
    depth: t.exposeInt('depth', { description: 'How many links away it is.' }),
  }),
});
const RiskConnection = connectionOf<InGraph<Risk>>(RiskRef);
const NEAREST_FIRST: Order<Risk> = { name: 'impact', position: ({ depth, item }) => [depth, item.key] };

const [UseCaseConnection, TicketConnection] = [kindConnection('use_case'), kindConnection('ticket')];

const BlockerRef = builder.objectRef<InGraph<Blocker>>('Blocker').implement({
  description: 'Something unmet, with all that it holds back.',
  fields: (t) => ({
    need: t.field({ type: NeedRef, description: 'What is unmet, and why.', resolve: (blocker) => blocker }),
    valueHeldBack: t.exposeFloat('valueHeldBack', {
      nullable: true,
      description: 'The expected value of its use cases, summed. Null when none has one.',
    }),
    useCases: t.field({
      type: UseCaseConnection,
      description: 'The use cases that require it, themselves or through others.',
      args: pageArgs(t),
      resolve: ({ graph, useCases }, args) => itemPage(graph, useCases, args, BY_KEY),
    }),
    deliverables: t.field({
      type: DeliverableConnection,
      description: 'Those use cases, or in a project that has none, the other deliverables that require it.',
      args: pageArgs(t),
      resolve: ({ graph, deliverables }, args) => itemPage(graph, deliverables, args, BY_KEY),
    }),
    completes: t.field({
      type: UseCaseConnection,
      description: 'Those of them that lack nothing else.',
      args: pageArgs(t),
      resolve: ({ graph, completes }, args) => itemPage(graph, completes, args, BY_KEY),
    }),
    tickets: t.field({
      type: TicketConnection,
      description: 'For a spec or requirement, the unfinished tickets that work toward it.',
      args: pageArgs(t),
      resolve: ({ graph, key }, args) => itemPage(graph, ticketsToward(graph, key), args, BY_KEY),
    }),
  }),
});
const BlockerConnection = connectionOf<InGraph<Blocker>>(BlockerRef);
const COSTLIEST_FIRST = byValue<Blocker>(
  'blockers',
  (each) => each.valueHeldBack,
  (each) => each.key,
);

builder.objectFields(ProjectRef, (t) => ({
  impact: t.field({
    type: RiskConnection,
    description:
      'What a change to an item puts at risk, nearest first, as far as use cases, milestones and markets.',
    args: {
      ...pageArgs(t),
      key: t.arg.string({ required: true, description: 'The item that would change.' }),
      kinds: t.arg.stringList({ description: 'Only items of these kinds, such as `use_case`.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      const kinds = args.kinds?.map((kind) => kindIn(graph, kind));
      const members = impactOf(graph, itemNamed(graph, args.key)).filter(
        ({ item }) => kinds?.includes(item.kind) ?? true,
      );
      return pageOf({ members, order: NEAREST_FIRST, view: inGraph<Risk>(graph) }, args);
    },
  }),
  blockers: t.field({
    type: BlockerConnection,
    description:
      'Everything that a use case lacks, by the expected value that it holds back. With no use cases, what other deliverables lack.',
    args: {
      ...pageArgs(t),
      weights: t.arg({ type: MarketWeights, description: 'Other weights for the market score.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      await runYielding(readinessSteps(graph));
      return pageOf(
        {
          members: blockersOf(graph, weightsFrom(args.weights)),
          order: COSTLIEST_FIRST,
          view: inGraph<Blocker>(graph),
        },
        args,
      );
    },
  }),
  whatIf: t.field({
    type: DiffRef,
    description:
      'What would change, if some work were finished. Nothing is written, and a test that failed still fails.',
    args: {
      done: t.arg.stringList({ description: 'Tickets to take as done, with their code.' }),
      provided: t.arg.stringList({ description: 'Capabilities to take as provided.' }),
      passing: t.arg.stringList({ description: 'Benchmarks to take as within their bounds.' }),
    },
    resolve: (project, args) =>
      project.graph().then((graph) => diffView({ before: graph, after: suppose(graph, args) })),
  }),
}));
