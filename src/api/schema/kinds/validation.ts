import { shortfallOfBenchmark } from '../../../core/analysis/benchmarks.js';
import { boundsOf, type Bound } from '../../../model/fields.js';
import { builder } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { RunRef } from '../refs.js';
import { latestRun, RunConnection, runPage } from '../status/run.js';
import { defineKind, inward, outward } from './define.js';

defineKind(
  'use_case',
  'Something that a user wants to do, with what that requires.',
  ({ number, one, many }) => ({
    market: one('market', outward('serves'), 'The market that it serves.'),
    platformFit: number('platform_fit', 'How well the product suits it, from 0 to 1.'),
    devCost: number('dev_cost', 'What it costs to build, in any unit above 0.'),
    specs: many('spec', inward('serves'), 'The specs that serve it.'),
  }),
);

const BoundRef = builder.objectRef<Bound>('Bound').implement({
  description: 'The limits within which a metric has to stay. Both are inclusive.',
  fields: (t) => ({
    metric: t.exposeString('metric', { description: 'Its name.' }),
    min: t.exposeFloat('min', { nullable: true, description: 'The least that passes.' }),
    max: t.exposeFloat('max', { nullable: true, description: 'The most that passes.' }),
  }),
});

defineKind('benchmark', 'A comparison with a reference, on real data.', ({ t, text, one }) => ({
  op: text('op', 'The operation that it measures.'),
  useCase: one('use_case', outward('measures'), 'The use case whose workflow it measures.'),
  bounds: t.field({
    type: [BoundRef],
    description: 'What a run has to meet.',
    resolve: ({ item }) => boundsOf(item),
  }),
  met: t.boolean({
    description: 'Whether its latest run is within every bound. False when it has no run, or no bounds.',
    resolve: ({ graph, item }) => shortfallOfBenchmark(graph, item) === null,
  }),
  shortfall: t.string({
    nullable: true,
    description: 'Why it is not met. Null when it is.',
    resolve: ({ graph, item }) => shortfallOfBenchmark(graph, item),
  }),
  latestRun: t.field({
    type: RunRef,
    nullable: true,
    description: 'The run that counts.',
    resolve: latestRun,
  }),
  runs: t.field({
    type: RunConnection,
    description: 'Its runs, latest first.',
    args: pageArgs(t),
    resolve: ({ graph, item }, args) => runPage(graph, graph.runs(item.key), args),
  }),
}));
