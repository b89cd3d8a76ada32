import type { Finding } from '../../model/finding.js';
import { findingIdentity } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { counted, groupBy, unique } from '../../model/lists.js';
import type { Auditor } from '../auditor.js';
import type { CoverageState } from './coverage-reasons.js';
import { coverageOf, isCovered, stateOf } from './coverage.js';
import { deliverablesOf, sameReadiness } from './deliverables.js';
import { readinessOf } from './readiness.js';

export interface Pair {
  readonly before: Graph;
  readonly after: Graph;
}

/** A side is null where the requirement is absent, or does not count. */
export interface StateChange {
  readonly key: string;
  readonly from: CoverageState | null;
  readonly to: CoverageState | null;
}

export function stateChanges({ before, after }: Pair): StateChange[] {
  const statesIn = (graph: Graph): Map<string, CoverageState> =>
    new Map(coverageOf(graph).requirements.map((item) => [item.key, stateOf(graph, item)]));
  const [old, next] = [statesIn(before), statesIn(after)];
  return unique([...old.keys(), ...next.keys()])
    .map((key) => ({ key, from: old.get(key) ?? null, to: next.get(key) ?? null }))
    .filter(({ from, to }) => from !== to);
}

/** The keys of the use cases whose readiness differs in any way. */
export function readinessChanges({ before, after }: Pair): string[] {
  const keys = unique([...before.items('use_case'), ...after.items('use_case')].map(({ key }) => key));
  return keys.filter((key) => !sameReadiness(before, after, key));
}

/** The same for every deliverable. */
export function deliverableChanges({ before, after }: Pair): string[] {
  const keys = unique([...deliverablesOf(before), ...deliverablesOf(after)].map(({ key }) => key));
  return keys.filter((key) => !sameReadiness(before, after, key));
}

export function findingsOnlyIn(graph: Graph, other: Graph, { findingsOf }: Auditor): Finding[] {
  const known = new Set(findingsOf(other).map(findingIdentity));
  return findingsOf(graph).filter((each) => !known.has(findingIdentity(each)));
}

/** What got worse, in words. A new requirement that nobody has built yet is a plan, not a regression. */
export function regressionsOf(pair: Pair, auditor: Auditor): string[] {
  const { before, after } = pair;
  const lost = stateChanges(pair)
    .filter(
      ({ from, to }) =>
        to !== null && ((from !== null && isCovered(from) && !isCovered(to)) || to === 'FAILING'),
    )
    .map(
      ({ key, from, to }) =>
        `${key} ${from === null ? 'is new, and' : `was ${from.toLowerCase()}, and is now`} ${to?.toLowerCase()}`,
    );
  const percentIn = (graph: Graph, useCase: Item | undefined): number | null =>
    useCase ? readinessOf(graph, useCase).percent : null;
  const fallen = readinessChanges(pair).flatMap((key) => {
    const [from, to] = [percentIn(before, before.item(key)), percentIn(after, after.item(key))];
    return from !== null && to !== null && to < from ? `${key} fell from ${from}% to ${to}% ready` : [];
  });
  // These are how a requirement that was renamed, or a file that can no longer be read, shows what it broke.
  const errors = findingsOnlyIn(after, before, auditor).filter(({ severity }) => severity === 'ERROR');
  const broken = [...groupBy(errors, ({ check }) => check)].map(
    ([check, { length }]) => `${counted(length, 'new error')} of ${check}`,
  );
  return [...lost.sort(), ...fallen.sort(), ...broken.sort()];
}
