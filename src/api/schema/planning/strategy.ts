import {
  failingBenchmarksOf,
  failingBenchmarksOfMarket,
  marketScoreOf,
  rankingOf,
} from '../../../core/analysis/strategy.js';
import {
  tidy,
  valuationOf,
  weightsWith,
  type Factor,
  type Ranked,
  type Weights,
} from '../../../core/analysis/strategy.js';
import { builder } from '../../builder.js';
import { pageOf } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { kindFields } from '../kinds/define.js';
import { ReadinessRef, readinessView } from '../status/readiness.js';
import { itemView, KindRefs, ProjectRef, type InGraph } from '../refs.js';
import { byValue, inGraph } from '../views.js';

export const MarketWeights = builder.inputType('MarketWeights', {
  description: 'Weights in place of the usual ones. All five are then scaled to sum to 1.',
  fields: (t) => ({
    marketSize: t.float({ description: 'Usually 0.25.' }),
    competitiveDensity: t.float({ description: 'Usually 0.2.' }),
    fundingMomentum: t.float({ description: 'Usually 0.2.' }),
    buyerAccessibility: t.float({ description: 'Usually 0.2.' }),
    pricingHeadroom: t.float({ description: 'Usually 0.15.' }),
  }),
});

export function weightsFrom(input: typeof MarketWeights.$inferInput | null | undefined): Weights {
  const inSnakeCase = (name: string): string =>
    name.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return weightsWith(
    Object.fromEntries(Object.entries(input ?? {}).map(([name, weight]) => [inSnakeCase(name), weight])),
  );
}

const FactorRef = builder.objectRef<Factor>('MarketFactor').implement({
  description: "One part of a market's score.",
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Such as `market_size`.' }),
    value: t.exposeFloat('value', { nullable: true, description: 'From 0 to 10. Null when it is missing.' }),
    weight: t.float({ description: 'Its share of the score.', resolve: ({ weight }) => tidy(weight) }),
    contribution: t.float({
      nullable: true,
      description: 'The value times the weight.',
      resolve: ({ value, weight }) => (value === null ? null : tidy(value * weight)),
    }),
  }),
});

const RankedRef = builder.objectRef<InGraph<Ranked>>('RankedUseCase').implement({
  description: 'A use case with its expected value: market score × platform fit ÷ dev cost.',
  fields: (t) => ({
    rank: t.exposeInt('rank', {
      nullable: true,
      description: 'From 1. Equal values share a rank. Null without a value.',
    }),
    useCase: t.field({
      type: KindRefs.use_case,
      description: 'The use case.',
      resolve: ({ graph, useCase }) => ({ graph, item: useCase }),
    }),
    market: t.field({
      type: KindRefs.market,
      nullable: true,
      description: 'Its market. Of several, the one that scores best.',
      resolve: ({ graph, market }) => itemView(graph, market),
    }),
    factors: t.expose('factors', { type: [FactorRef], description: 'What the market score is made of.' }),
    marketScore: t.exposeFloat('marketScore', {
      nullable: true,
      description: 'From 0 to 10. Null when a factor is missing.',
    }),
    platformFit: t.exposeFloat('platformFit', { nullable: true, description: 'From 0 to 1.' }),
    devCost: t.exposeFloat('devCost', { nullable: true, description: 'Above 0.' }),
    expectedValue: t.exposeFloat('expectedValue', {
      nullable: true,
      description: 'Null when a figure is missing.',
    }),
    missing: t.exposeStringList('missing', {
      description: 'The figures that are missing, such as `dev_cost`.',
    }),
    readiness: t.field({
      type: ReadinessRef,
      description: 'How ready it is.',
      resolve: ({ graph, useCase }) => readinessView({ graph, item: useCase }),
    }),
  }),
});

const RankedConnection = connectionOf<InGraph<Ranked>>(RankedRef);
const BEST_FIRST = byValue<Ranked>(
  'ranking',
  (each) => each.expectedValue,
  (each) => each.useCase.key,
);

builder.objectField(ProjectRef, 'ranking', (t) =>
  t.field({
    type: RankedConnection,
    description: 'For whom should we build? The use cases by expected value, with those that have none last.',
    args: {
      ...pageArgs(t),
      weights: t.arg({ type: MarketWeights, description: 'Other weights for the market score.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      return pageOf(
        {
          members: rankingOf(graph, weightsFrom(args.weights)),
          order: BEST_FIRST,
          view: inGraph<Ranked>(graph),
        },
        args,
      );
    },
  }),
);

builder.objectFields(KindRefs.market, (t) => ({
  score: t.float({
    nullable: true,
    description: 'From 0 to 10, by the usual weights. Null when a factor is missing.',
    resolve: ({ item }) => marketScoreOf(item),
  }),
  failingBenchmarks: kindFields(t).many(
    'benchmark',
    failingBenchmarksOfMarket,
    'The failing benchmarks that bear on its use cases.',
  ),
}));

builder.objectFields(KindRefs.use_case, (t) => ({
  expectedValue: t.float({
    nullable: true,
    description: 'By the usual weights. Null when a figure is missing.',
    resolve: ({ graph, item }) => valuationOf(graph, item).expectedValue,
  }),
  failingBenchmarks: kindFields(t).many(
    'benchmark',
    failingBenchmarksOf,
    'The failing benchmarks that it requires, or that measure it or what it requires.',
  ),
}));
