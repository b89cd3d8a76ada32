import type { CoverageReason, CoverageState } from '../../../core/analysis/coverage-reasons.js';
import { originOfReason } from '../../../core/analysis/coverage-reasons.js';
import { decidingReasons, reasonFor, symbolsOfReason } from '../../../core/analysis/coverage-wording.js';
import {
  assessmentOf,
  coverageBySpec,
  coverageOf,
  coverageSteps,
  isCovered,
  proposedCount,
  sameCoverage,
  specCoverageOf,
  stateOf,
  verifiedPercentOf,
  type CountedLinks,
  type SpecCoverage,
  type Tally,
} from '../../../core/analysis/coverage.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { runYielding } from '../../../model/scheduler.js';
import { graphOf } from '../../../store/history.js';
import { projectNamed } from '../../../store/projects.js';
import { builder, described } from '../../builder.js';
import { following } from '../../follow.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { AS_WRITTEN } from '../item-lists.js';
import { LinkOriginEnum } from '../link.js';
import { ItemRef, KindRefs, LinkRef, ProjectRef, type InGraph, type ItemView } from '../refs.js';
import { SymbolRef, symbolViews } from './symbols.js';

export const CoverageStateEnum = builder.enumType('CoverageState', {
  description:
    'A requirement has the first state that fits. Behind it means linked to it directly, or through a done ticket or its criteria.',
  values: described<CoverageState>({
    FAILING: 'A test behind it last failed, or evidence behind it no longer matches its hash.',
    VERIFIED:
      'A test case that passed against the present text, or intact evidence, is behind it. Counts as covered.',
    IMPLEMENTED: 'Code, or a test with no result yet or a stale one, is behind it. Counts as covered.',
    CLAIMED: 'A done ticket cites it, with nothing behind it.',
    PLANNED: 'An open or active ticket cites it.',
    UNPLANNED: 'Nothing cites it.',
  }),
});

const ReasonRef = builder.objectRef<InGraph<CoverageReason>>('CoverageGround').implement({
  description: "Something that decided a requirement's state.",
  fields: (t) => ({
    item: t.field({
      type: ItemRef,
      description: 'The code, test, evidence, ticket or refinement.',
      resolve: (reason) => reason,
    }),
    links: t.field({
      type: [LinkRef],
      description: 'The way from the requirement to that item.',
      resolve: ({ graph, links }) => links.map((link) => ({ graph, link })),
    }),
    origin: t.field({
      type: LinkOriginEnum,
      description: 'The weakest of those links.',
      resolve: originOfReason,
    }),
    symbols: t.field({
      type: [SymbolRef],
      description: 'The functions or test cases that decided it. Empty when the whole item did.',
      resolve: (reason) => symbolViews(reason.graph, symbolsOfReason(reason)),
    }),
    staleness: t.string({
      nullable: true,
      description: 'For a test that passed: why that no longer proves the requirement.',
      resolve: ({ staleness }) => staleness,
    }),
  }),
});
const ReasonConnection = connectionOf<InGraph<CoverageReason>>(ReasonRef);
const REASON_ORDER: Order<CoverageReason> = {
  name: 'grounds',
  position: ({ item, links }) => [item.key, links.map(({ from, type }) => `${from} ${type}`).join('\n')],
};

type CountedView = ItemView & { readonly links?: CountedLinks };

export const RequirementCoverageRef = builder.objectRef<CountedView>('RequirementCoverage').implement({
  description:
    'How far one requirement has got, and why. One that others refine takes the weakest state among them.',
  fields: (t) => ({
    requirement: t.field({
      type: KindRefs.requirement,
      description: 'The requirement.',
      resolve: (view) => view,
    }),
    state: t.field({
      type: CoverageStateEnum,
      description: 'Its state.',
      resolve: ({ graph, item, links }) => stateOf(graph, item, links),
    }),
    covered: t.boolean({
      description: 'Whether it is VERIFIED or IMPLEMENTED.',
      resolve: ({ graph, item, links }) => isCovered(stateOf(graph, item, links)),
    }),
    reason: t.string({
      description: 'Why it has that state, in words.',
      resolve: ({ graph, item, links }) => reasonFor(graph, item, links),
    }),
    origin: t.field({
      type: LinkOriginEnum,
      nullable: true,
      description: 'The strongest links that suffice to cover it. Null when it is not covered.',
      resolve: ({ graph, item, links }) => assessmentOf(graph, item, links).origin,
    }),
    stale: t.boolean({
      description: 'Whether it is IMPLEMENTED, with a pass behind it whose test or code has changed since.',
      resolve: ({ graph, item, links }) => assessmentOf(graph, item, links).isStale,
    }),
    grounds: t.field({
      type: ReasonConnection,
      description: 'The items and links that decided the state. Empty when nothing cites it.',
      args: pageArgs(t),
      resolve: ({ graph, item, links }, args) =>
        pageOf(
          {
            members: decidingReasons(graph, item, links),
            order: REASON_ORDER,
            view: (each) => ({ graph, ...each }),
          },
          args,
        ),
    }),
  }),
});
const RequirementCoverageConnection = connectionOf<CountedView>(RequirementCoverageRef);

const StateCountRef = builder.objectRef<Tally['states'][number]>('CoverageStateCount').implement({
  description: 'How many requirements are in one state.',
  fields: (t) => ({
    state: t.expose('state', { type: CoverageStateEnum, description: 'The state.' }),
    count: t.exposeInt('count', { description: 'The number of requirements.' }),
  }),
});

const OriginCountRef = builder.objectRef<Tally['origins'][number]>('CoverageOriginCount').implement({
  description: 'How many covered requirements rest on links of one origin, with no stronger way to them.',
  fields: (t) => ({
    origin: t.expose('origin', { type: LinkOriginEnum, description: 'The origin.' }),
    count: t.exposeInt('count', { description: 'The number of requirements.' }),
  }),
});

const TallyRef = builder.interfaceRef<InGraph<Tally>>('CoverageTally').implement({
  description: 'The coverage of some requirements. Dropped requirements are left out.',
  fields: (t) => ({
    total: t.exposeInt('total', { description: 'The number of requirements.' }),
    covered: t.exposeInt('covered', { description: 'How many are VERIFIED or IMPLEMENTED.' }),
    percent: t.exposeInt('percent', {
      nullable: true,
      description: 'Rounded down. Null when there are no requirements.',
    }),
    states: t.expose('states', { type: [StateCountRef], description: 'Every state, with its count.' }),
    origins: t.expose('origins', {
      type: [OriginCountRef],
      description: 'How many of those covered rest on each origin.',
    }),
    stale: t.exposeInt('stale', { description: 'How many are IMPLEMENTED with a stale pass behind them.' }),
    verifiedPercent: t.int({
      nullable: true,
      description: 'The share that is VERIFIED, rounded down. Null when there are no requirements.',
      resolve: verifiedPercentOf,
    }),
    requirements: t.field({
      type: RequirementCoverageConnection,
      description: 'Each requirement, in the order of the files.',
      args: {
        ...pageArgs(t),
        states: t.arg({ type: [CoverageStateEnum], description: 'Only those in these states.' }),
        covered: t.arg.boolean({ description: 'Only those that are covered, or only those that are not.' }),
      },
      resolve({ graph, requirements, links }, args) {
        const fits = (state: CoverageState): boolean =>
          (args.states?.includes(state) ?? true) && (args.covered ?? isCovered(state)) === isCovered(state);
        const where = (item: Item): boolean => fits(stateOf(graph, item, links));
        return pageOf(
          { members: requirements, order: AS_WRITTEN, where, view: (item) => ({ graph, item, links }) },
          args,
        );
      },
    }),
  }),
});

const SpecCoverageRef = builder.objectRef<InGraph<SpecCoverage>>('SpecCoverage').implement({
  description: 'The coverage of one spec.',
  interfaces: [TallyRef],
  fields: (t) => ({
    spec: t.field({
      type: KindRefs.spec,
      description: 'The spec.',
      resolve: ({ graph, spec }) => ({ graph, item: spec }),
    }),
  }),
});
const SpecCoverageConnection = connectionOf<InGraph<SpecCoverage>>(SpecCoverageRef);
const BY_SPEC: Order<SpecCoverage> = { name: 'specs', position: ({ spec }) => [spec.key] };

export const CoverageRef = builder.objectRef<InGraph<Tally>>('Coverage').implement({
  description:
    'The coverage of a whole project. Specs that were dropped, such as superseded ones, do not count.',
  interfaces: [TallyRef],
  fields: (t) => ({
    specs: t.field({
      type: SpecCoverageConnection,
      description: 'Each spec, by key.',
      args: pageArgs(t),
      resolve: ({ graph, links }, args) =>
        pageOf(
          { members: coverageBySpec(graph, links), order: BY_SPEC, view: (each) => ({ graph, ...each }) },
          args,
        ),
    }),
  }),
});

export const coverageView = (graph: Graph): InGraph<Tally> => ({ graph, ...coverageOf(graph) });

builder.objectField(ProjectRef, 'coverage', (t) =>
  t.field({
    type: CoverageRef,
    description: 'Did we build what the specs say?',
    args: {
      stated: t.arg.boolean({
        description: 'Count only stated links, and none that is inferred or from history.',
      }),
    },
    async resolve(project, { stated }) {
      const [graph, links] = [await project.graph(), stated ? 'STATED' : 'ALL'] as const;
      await runYielding(coverageSteps(graph, links));
      return { graph, ...coverageOf(graph, links) };
    },
  }),
);

builder.objectField(ProjectRef, 'proposedRequirementCount', (t) =>
  t.int({
    description: 'How many requirements open changes would add. Coverage does not count them.',
    resolve: (project) => project.graph().then(proposedCount),
  }),
);

builder.objectField(KindRefs.spec, 'coverage', (t) =>
  t.field({
    type: SpecCoverageRef,
    description: 'How much of it is built.',
    resolve: ({ graph, item }) => ({ graph, ...specCoverageOf(graph, item) }),
  }),
);

builder.objectField(KindRefs.requirement, 'coverage', (t) =>
  t.field({
    type: RequirementCoverageRef,
    description: 'How far it has got, and why.',
    resolve: (view) => view,
  }),
);

const CoverageEventRef = builder.objectRef<Graph>('CoverageEvent').implement({
  description: "A project's coverage at one revision.",
  fields: (t) => ({
    revision: t.exposeInt('revision', { description: 'The revision.' }),
    coverage: t.field({ type: CoverageRef, description: 'The coverage then.', resolve: coverageView }),
  }),
});

builder.subscriptionField('coverageChanged', (t) =>
  t.field({
    type: CoverageEventRef,
    description: 'The coverage at once, then whenever a requirement comes, goes or changes its state.',
    args: { project: t.arg.string({ required: true, description: "The project's slug." }) },
    subscribe: async (_, { project }, { store }) =>
      following(
        store,
        await graphOf(store, await projectNamed(store, project)),
        sameCoverage,
        (graph) => graph,
      ),
    resolve: (graph: Graph) => graph,
  }),
);
