import { boundsOf, type Bound } from '../model/fields.js';
import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import type { Run } from '../model/run.js';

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
