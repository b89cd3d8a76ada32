import {
  isStale,
  measurementsOf,
  shortfallOfRun,
  type Measurement,
} from '../../../core/analysis/benchmarks.js';
import { lastRunOf } from '../../../core/analysis/test-results.js';
import { recordTestRun } from '../../../core/editing/results/record.js';
import { recordBenchmarkRun } from '../../../core/editing/runs.js';
import { invalid } from '../../../model/errors.js';
import type { Graph } from '../../../model/graph.js';
import type { Run } from '../../../model/run.js';
import { builder } from '../../builder.js';
import { pageOf, type Order, type Page, type PageArgs } from '../../paging.js';
import { connectionOf } from '../connections.js';
import { defineEdit, RunPayload } from '../edits.js';
import { ItemRef, itemView, RunRef, type ItemView, type RunView } from '../refs.js';

const MeasurementRef = builder.objectRef<Measurement>('Measurement').implement({
  description: 'One metric of a run, beside its bounds.',
  fields: (t) => ({
    metric: t.exposeString('metric', { description: 'Its name.' }),
    value: t.exposeFloat('value', { nullable: true, description: 'Null when the run did not measure it.' }),
    min: t.exposeFloat('min', { nullable: true, description: 'The least that passes.' }),
    max: t.exposeFloat('max', { nullable: true, description: 'The most that passes.' }),
    withinBounds: t.exposeBoolean('withinBounds', { description: 'False when it was not measured.' }),
  }),
});

function hasPassed({ graph, run }: RunView): boolean {
  const benchmark = graph.item(run.subject);
  return run.passed ?? (benchmark !== undefined && shortfallOfRun(benchmark, run) === null);
}

RunRef.implement({
  description: 'One execution of a benchmark or a test.',
  fields: (t) => ({
    subject: t.field({
      type: ItemRef,
      nullable: true,
      description: 'The benchmark or test. Null while there is none.',
      resolve: ({ graph, run }) => itemView(graph, graph.item(run.subject)),
    }),
    subjectKey: t.string({
      description: 'The key of the benchmark or test.',
      resolve: ({ run }) => run.subject,
    }),
    at: t.field({ type: 'DateTime', description: 'When it ran.', resolve: ({ run }) => run.at }),
    passed: t.boolean({
      description: "A test's verdict, or whether the benchmark's present bounds are all met.",
      resolve: hasPassed,
    }),
    metrics: t.field({
      type: 'JSONObject',
      description: 'All that it measured, by name.',
      resolve: ({ run }) => run.metrics,
    }),
    measurements: t.field({
      type: [MeasurementRef],
      description: 'Each metric that its benchmark bounds.',
      resolve: ({ graph, run }) =>
        graph.itemsAt([run.subject]).flatMap((benchmark) => measurementsOf(benchmark, run)),
    }),
    failures: t.stringList({
      description: 'The cases of a test that failed, or why a benchmark gave nothing to measure.',
      resolve: ({ run }) => run.failures,
    }),
    stale: t.boolean({
      description:
        'Whether its benchmark has changed since it ran. Such a run still counts. For tests, see `Symbol.result`.',
      resolve: ({ graph, run }) => graph.itemsAt([run.subject]).some((benchmark) => isStale(benchmark, run)),
    }),
    path: t.string({
      nullable: true,
      description: 'The file that holds it. Null when it was recorded through the API.',
      resolve: ({ run }) => run.path,
    }),
  }),
});

export const RunConnection = connectionOf<RunView>(RunRef);

const LATEST_FIRST: Order<Run> = {
  name: 'runs',
  position: ({ at, id }) => [at, id],
  descending: [true, true],
};

export function runPage(graph: Graph, members: readonly Run[], args: PageArgs): Page<RunView> {
  return pageOf({ members, order: LATEST_FIRST, view: (run) => ({ graph, run }) }, args);
}

export function latestRun({ graph, item }: ItemView): RunView | undefined {
  const run = lastRunOf(graph, item);
  // A test whose cases were all skipped has no verdict to give.
  return run && !(run.cases && run.passed === null) ? { graph, run } : undefined;
}

const CLOCK_SKEW = 5 * 60_000;

/** A run from the future would outrank every real one until its time came. */
export function inThePast<Input extends { readonly at?: Date | null }>(input: Input): Input {
  if (!input.at || input.at.getTime() <= Date.now() + CLOCK_SKEW) return input;
  throw invalid(`\`at\` is ${input.at.toISOString()}, which is still to come.`);
}

defineEdit('recordBenchmarkRun', {
  description:
    "Records a run of a benchmark, which may be a file's. The latest run, by `at`, decides readiness.",
  payload: RunPayload,
  inputs: (t) => ({
    benchmark: t.string({ required: true, description: 'Which benchmark.' }),
    metrics: t.field({
      type: 'JSONObject',
      required: true,
      description: 'A number for each metric, by name.',
    }),
    at: t.field({ type: 'DateTime', description: 'When it ran. Now, unless given.' }),
    definition: t.string({
      description: 'The `Benchmark.definition` that it ran. The present one, unless this or `at` is given.',
    }),
    failures: t.stringList({
      description: 'Why nothing could be measured. With any, the run does not pass.',
    }),
  }),
  apply(draft, input) {
    const run = recordBenchmarkRun(draft, inThePast(input));
    return { verb: 'Record a run of', key: run.subject, run };
  },
});

defineEdit('recordTestRun', {
  description: 'Records the result of a test, which makes what it stands behind VERIFIED or FAILING.',
  payload: RunPayload,
  inputs: (t) => ({
    test: t.string({ required: true, description: 'Which test: its key, or its path.' }),
    passed: t.boolean({ required: true, description: 'Its verdict.' }),
    at: t.field({
      type: 'DateTime',
      description: 'When it ran: now, unless given. Not before its last run.',
    }),
  }),
  apply(draft, input) {
    const run = recordTestRun(draft, inThePast(input));
    return { verb: 'Record a run of', key: run.subject, run };
  },
});
