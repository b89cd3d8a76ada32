// Caches that hold a result for as long as its graph lives. A graph never changes, so they need no invalidation.
import type { Graph } from './graph.js';
import { entryOf } from './lists.js';
import { runSync, type Steps } from './scheduler.js';

/** Makes `compute` run once for each graph. Its result lives as long as the graph does. */
export function perGraph<T extends object>(compute: (graph: Graph) => T): (graph: Graph) => T {
  const results = new WeakMap<Graph, T>();
  return (graph) => entryOf(results, graph, () => compute(graph));
}

/** The same for two graphs. The result must hold neither, or each revision would keep all earlier ones alive. */
export function perPair<T>(compute: (before: Graph, after: Graph) => T): (before: Graph, after: Graph) => T {
  const resultsFrom = perGraph(() => new WeakMap<Graph, T>());
  return (before, after) => entryOf(resultsFrom(before), after, () => compute(before, after));
}

/** A cached function of a graph. Running `steps` first makes the call instant, and lets other requests in. */
export interface Interruptible<T> {
  (graph: Graph): T;
  readonly steps: (graph: Graph) => Steps<T>;
}

/** `perGraph`, for long work. Of two callers that work at once, the first to finish decides the result. */
export function perGraphSteps<T extends object>(computeSteps: (graph: Graph) => Steps<T>): Interruptible<T> {
  const cellOf = perGraph((): { result?: T } => ({}));
  function* steps(graph: Graph): Steps<T> {
    const cell = cellOf(graph);
    const result = cell.result ?? (yield* computeSteps(graph));
    return (cell.result ??= result);
  }
  return Object.assign((graph: Graph) => cellOf(graph).result ?? runSync(steps(graph)), { steps });
}
