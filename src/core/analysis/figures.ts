import type { Graph } from '../../model/graph.js';
import type { Steps } from '../../model/scheduler.js';
import { coverageOf, coverageSteps } from './coverage.js';
import { readinessOf, readinessSteps } from './readiness.js';

/** The few numbers by which projects are compared. */
export interface Figures {
  readonly revision: number;
  readonly requirements: number;
  readonly covered: number;
  readonly useCases: number;
  readonly ready: number;
}

export function* figuresSteps(graph: Graph): Steps<Figures> {
  yield* coverageSteps(graph);
  yield* readinessSteps(graph);
  const { total, covered } = coverageOf(graph);
  const useCases = graph.items('use_case');
  return {
    revision: graph.revision,
    requirements: total,
    covered,
    useCases: useCases.length,
    ready: useCases.filter((useCase) => readinessOf(graph, useCase).ready).length,
  };
}
