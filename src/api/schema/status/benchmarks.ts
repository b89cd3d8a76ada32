import { trendsOf, type Trend } from '../../../core/analysis/benchmarks.js';
import { definitionOf } from '../../../model/meaning.js';
import { builder, described } from '../../builder.js';
import { KindRefs } from '../refs.js';

const TREND_LENGTH = 30;

const Direction = builder.enumType('TrendDirection', {
  description: "How a metric's latest value compares with the one before.",
  values: described({
    IMPROVING: 'It is further inside its bounds, or less far outside.',
    WORSENING: 'The opposite.',
    STEADY: 'Neither.',
  }),
});

const TrendRef = builder.objectRef<Trend>('MetricTrend').implement({
  description: 'How one metric of a benchmark has moved.',
  fields: (t) => ({
    metric: t.exposeString('metric', { description: 'Its name.' }),
    values: t.exposeFloatList('values', {
      description: `Its last ${TREND_LENGTH} values at most, oldest first.`,
    }),
    direction: t.expose('direction', {
      type: Direction,
      nullable: true,
      description: 'Null with fewer than two values.',
    }),
  }),
});

builder.objectFields(KindRefs.benchmark, (t) => ({
  definition: t.string({
    description:
      'A digest of all that decides its figures, which its bounds do not. A run of another definition is stale.',
    resolve: ({ item }) => definitionOf(item),
  }),
  trends: t.field({
    type: [TrendRef],
    description: 'One for each bound.',
    resolve: ({ graph, item }) => trendsOf(graph, item, TREND_LENGTH),
  }),
}));
