import { boundsOf, type Bound } from '../../model/fields.js';
import { finding, type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { definitionOf } from '../../model/meaning.js';
import type { Run } from '../../model/run.js';

export interface Measurement extends Bound {
  /** Null when the run does not have the metric. */
  readonly value: number | null;
  readonly withinBounds: boolean;
}

export function measurementsOf(benchmark: Item, run: Run): Measurement[] {
  return boundsOf(benchmark).map((bound) => {
    const recorded = run.metrics[bound.metric];
    const value = typeof recorded === 'number' ? recorded : null;
    const withinBounds =
      value !== null && value >= (bound.min ?? -Infinity) && value <= (bound.max ?? Infinity);
    return { ...bound, value, withinBounds };
  });
}

/** Why a run does not pass its benchmark, or null when it does. */
export function shortfallOfRun(benchmark: Item, run: Run): string | null {
  if (run.failures[0] !== undefined) return run.failures[0];
  const measurements = measurementsOf(benchmark, run);
  if (measurements.length === 0) return 'has no bounds to meet';
  const misses = measurements.filter(({ withinBounds }) => !withinBounds);
  return misses.length === 0 ? null : misses.map(describeMiss).join('; ');
}

export function shortfallOfBenchmark(graph: Graph, benchmark: Item): string | null {
  const latest = graph.runs(benchmark.key).at(-1);
  return latest ? shortfallOfRun(benchmark, latest) : 'never run';
}

/** Metrics that are shares of a whole. People know them by their last word, and as percentages. */
const SHARE =
  /^(?:classification_(agreement)|top_sites_(overlap)|(agreement|overlap|accuracy|precision|recall))$/;

function describeMiss({ metric, value, min, max }: Measurement): string {
  const share = (min ?? max ?? 0) <= 1 ? SHARE.exec(metric)?.slice(1).find(Boolean) : undefined;
  const show = (number: number): string =>
    share ? `${Number((number * 100).toPrecision(15))}%` : String(number);
  const label = share ?? metric;
  if (value === null) return `${label} was not measured`;
  const need = min !== undefined && value < min ? show(min) : `at most ${show(max ?? Infinity)}`;
  return `${label} ${show(value)}, need ${need}`;
}

/** Whether its latest run fell short. One that has never run is unmet, but has not failed. */
export function isFailing(graph: Graph, benchmark: Item): boolean {
  return graph.runs(benchmark.key).length > 0 && shortfallOfBenchmark(graph, benchmark) !== null;
}

/** A run that does not say which definition it had is judged by when the graph saw the benchmark change. */
export function isStale(benchmark: Item, run: Run): boolean {
  if (benchmark.kind !== 'benchmark') return false;
  if (run.definition !== null) return run.definition !== definitionOf(benchmark);
  return benchmark.version > 1 && run.at < benchmark.updatedAt;
}

export function staleRuns(graph: Graph): Finding[] {
  return graph.items('benchmark').flatMap((benchmark) => {
    const latest = graph.runs(benchmark.key).at(-1);
    if (!latest || !isStale(benchmark, latest)) return [];
    return finding(
      'STALE_RUN',
      benchmark,
      `${benchmark.key} has changed since its latest run.`,
      'Run the benchmark again, with `trk bench run`.',
    );
  });
}

export interface Trend {
  readonly metric: string;
  /** Oldest first, from the runs that measured it. */
  readonly values: readonly number[];
  readonly direction: 'IMPROVING' | 'WORSENING' | 'STEADY' | null;
}

/** Better means further inside the bounds, or less far outside them, than the run before. */
export function trendsOf(graph: Graph, benchmark: Item, most: number): Trend[] {
  return boundsOf(benchmark).map(({ metric, min = -Infinity, max = Infinity }) => {
    const values = graph
      .runs(benchmark.key)
      .map((run) => run.metrics[metric])
      .filter((value) => typeof value === 'number');
    const [before, after] = values.slice(-2).map((value) => Math.min(value - min, max - value));
    const direction =
      before === undefined || after === undefined
        ? null
        : after === before
          ? 'STEADY'
          : after > before
            ? 'IMPROVING'
            : 'WORSENING';
    return { metric, values: values.slice(-most), direction };
  });
}
