import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { byKey, entryOf, unique } from '../../model/lists.js';
import { isCovered, stateOf } from './coverage.js';
import { deliverableReadiness, deliverablesOf } from './deliverables.js';
import { readinessOf, type Need } from './readiness.js';
import { currentUseCases, tidy, valuationOf, type Weights } from './strategy.js';
import { traceOf } from './trace.js';

export interface Blocker extends Need {
  /** What it holds back: use cases, or in a project that has none, its other deliverables. */
  readonly deliverables: readonly Item[];
  readonly useCases: readonly Item[];
  /** Those that lack nothing else. */
  readonly completes: readonly Item[];
  /** Null when none of its use cases has an expected value. */
  readonly valueHeldBack: number | null;
}

/** All that a use case lacks. One that it requires counts as what that one lacks in turn. */
function rootNeeds(graph: Graph, useCase: Item): Need[] {
  const needs = new Map<string, Need>();
  const reached = new Set([useCase]);
  for (const each of reached) {
    for (const need of deliverableReadiness(graph, each).categories.flatMap(({ missing }) => missing)) {
      const required = graph.item(need.key);
      const opens =
        required?.kind === 'use_case' &&
        required !== useCase &&
        readinessOf(graph, required).percent !== null;
      if (opens) reached.add(required);
      else needs.set(need.key, need);
    }
  }
  return [...needs.values()];
}

const isUseCase = ({ kind }: Item): boolean => kind === 'use_case';

export function blockersOf(graph: Graph, weights?: Weights): Blocker[] {
  const blocked = new Map<string, { need: Need; useCases: Item[]; completes: Item[] }>();
  const current = currentUseCases(graph);
  for (const useCase of (current.length > 0 ? current : deliverablesOf(graph)).toSorted(byKey)) {
    const needs = rootNeeds(graph, useCase);
    for (const need of needs) {
      const entry = entryOf(blocked, need.key, () => ({ need, useCases: [], completes: [] }));
      entry.useCases.push(useCase);
      if (needs.length === 1) entry.completes.push(useCase);
    }
  }
  return [...blocked.values()].map(({ need, useCases: deliverables, completes }) => {
    const useCases = deliverables.filter(isUseCase);
    const values = useCases.flatMap((useCase) => valuationOf(graph, useCase, weights).expectedValue ?? []);
    const valueHeldBack = values.length === 0 ? null : tidy(values.reduce((a, b) => a + b));
    return { ...need, deliverables, useCases, completes: completes.filter(isUseCase), valueHeldBack };
  });
}

/** The unfinished tickets that would bring a required spec or requirement closer. */
export function ticketsToward(graph: Graph, key: string): Item[] {
  const requirements = [...graph.itemsAt([key]), ...graph.referrers(key, 'part_of')].filter(
    (item) => item.kind === 'requirement' && !isCovered(stateOf(graph, item)),
  );
  const below = requirements.flatMap((requirement) => [...traceOf(graph, requirement, 'DOWN').depths.keys()]);
  return unique(below).filter(
    ({ kind, phase }) => kind === 'ticket' && (phase === 'OPEN' || phase === 'ACTIVE'),
  );
}
