import { perGraph, type Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { byKey, groupBy, listed, unique } from '../model/lists.js';
import { componentsOf } from './components.js';
import { COVERAGE_STATES, groundsOf, stateFrom, type CoverageState, type Ground } from './grounds.js';
import { judgeNeeds, needsOf } from './needs.js';
import { percentOf } from './percent.js';
import { integrityOf } from './proofs.js';

const WEAKEST_FIRST: readonly CoverageState[] = [
  'FAILING',
  'UNPLANNED',
  'PLANNED',
  'CLAIMED',
  'IMPLEMENTED',
  'VERIFIED',
];

export interface Tally {
  readonly requirements: readonly Item[];
  readonly total: number;
  readonly covered: number;
  readonly percent: number | null;
  readonly states: readonly { readonly state: CoverageState; readonly count: number }[];
}

export interface SpecCoverage extends Tally {
  readonly spec: Item;
}

export function isCovered(state: CoverageState): boolean {
  return state === 'VERIFIED' || state === 'IMPLEMENTED';
}

function isInForce({ phase, fields }: Item): boolean {
  return phase !== 'DROPPED' && fields.proposed !== true;
}

/** A requirement counts unless it is only proposed or was dropped, or every spec that holds it was dropped. */
export function isCurrent(graph: Graph, requirement: Item): boolean {
  const specs = graph.targets(requirement.key, 'part_of', 'spec');
  return isInForce(requirement) && (specs.length === 0 || specs.some((spec) => spec.phase !== 'DROPPED'));
}

export function refinementsOf(graph: Graph, requirement: Item): Item[] {
  return graph.referrers(requirement.key, 'refines', 'requirement').filter((each) => isCurrent(graph, each));
}

const knownStates = perGraph(() => new Map<Item, CoverageState>());
const unmetNeeds = perGraph(() => new Map<Item, readonly string[]>());

/**
 * A refined requirement takes the weakest state among its refinements, though a failure of its own is never
 * hidden. Requirements that refine each other are judged as one.
 */
export function stateOf(graph: Graph, requirement: Item): CoverageState {
  const states = knownStates(graph);
  const known = states.get(requirement);
  if (known) return known;
  const unjudged = (item: Item): Item[] => refinementsOf(graph, item).filter((each) => !states.has(each));
  for (const members of componentsOf([requirement], unjudged)) {
    const own = members.map((member) => stateFrom(groundsOf(graph, member)));
    const below = members
      .flatMap((member) => refinementsOf(graph, member))
      .flatMap((each) => states.get(each) ?? []);
    // Only a requirement that is judged already can meet a need, so a cycle never covers itself.
    const needed = members.filter(needsOf).flatMap((member) => {
      const { unmet, state } = judgeNeeds(
        graph,
        member,
        refinementsOf(graph, member).filter((each) => states.has(each)),
      );
      unmetNeeds(graph).set(member, unmet);
      return state ?? [];
    });
    const parts = [...below, ...needed];
    const state = weakest(parts.length === 0 || own.includes('FAILING') ? own : parts);
    for (const member of members) states.set(member, state);
  }
  return states.get(requirement) as CoverageState;
}

function weakest(states: readonly CoverageState[]): CoverageState {
  return WEAKEST_FIRST.find((state) => states.includes(state)) ?? 'UNPLANNED';
}

/** The grounds that decided a requirement's state. */
export function decidingGrounds(graph: Graph, requirement: Item): Ground[] {
  const state = stateOf(graph, requirement);
  const refinements = refinementsOf(graph, requirement).map((item) => ({
    state: stateOf(graph, item),
    item,
    links: graph.linksFrom(item.key, 'refines').filter((link) => link.to === requirement.key),
  }));
  const own =
    refinements.length === 0 || state === 'FAILING' || needsOf(requirement)
      ? groundsOf(graph, requirement)
      : [];
  return [...own, ...refinements]
    .filter((ground) => ground.state === state)
    .sort((a, b) => byKey(a.item, b.item));
}

export function reasonFor(graph: Graph, requirement: Item): string {
  const state = stateOf(graph, requirement);
  const reasons = unique(decidingGrounds(graph, requirement).map(({ item }) => clauseFor(item, state)));
  const unmet = unmetNeeds(graph).get(requirement) ?? [];
  if (unmet.length > 0 && state !== 'FAILING') return `it still needs ${listed(unmet)}`;
  if (reasons.length > 0) return listed(reasons, 3);
  return needsOf(requirement)?.length === 0 && isCovered(state) ? 'it needs nothing' : 'nothing cites it';
}

function clauseFor(item: Item, state: CoverageState): string {
  switch (item.kind) {
    case 'requirement':
      return `${item.key} refines it and is ${state.toLowerCase()}`;
    case 'ticket':
      return `${item.key} is ${state === 'CLAIMED' ? 'done with no proof behind it' : (item.status ?? 'open')}`;
    case 'evidence':
      if (item.fields.passed === false) return `${item.key} records a failed proof`;
      return `${item.key} is ${integrityOf(item).toLowerCase()}`;
    case 'test':
      return `${item.key} ${state === 'IMPLEMENTED' ? 'has no result yet' : state === 'FAILING' ? 'failed' : 'passed'}`;
    default:
      return `${item.key} implements it`;
  }
}

function tally(graph: Graph, requirements: readonly Item[]): Tally {
  const byState = groupBy(requirements, (requirement) => stateOf(graph, requirement));
  const states = COVERAGE_STATES.map((state) => ({ state, count: byState.get(state)?.length ?? 0 }));
  const covered = states.reduce((sum, { state, count }) => sum + (isCovered(state) ? count : 0), 0);
  const total = requirements.length;
  return { requirements, total, covered, percent: percentOf(covered, total), states };
}

export const coverageOf = perGraph((graph): Tally =>
  tally(
    graph,
    graph.items('requirement').filter((requirement) => isCurrent(graph, requirement)),
  ),
);

export function specCoverageOf(graph: Graph, spec: Item): SpecCoverage {
  const requirements = graph.referrers(spec.key, 'part_of', 'requirement');
  const counted = requirements.filter(isInForce);
  return { spec, ...tally(graph, counted) };
}

export const coverageBySpec = perGraph((graph): SpecCoverage[] =>
  graph
    .items('spec')
    .filter((spec) => spec.phase !== 'DROPPED')
    .map((spec) => specCoverageOf(graph, spec)),
);

/** Whether two revisions count the same requirements, in the same specs and the same states. */
export function sameCoverage(before: Graph, after: Graph): boolean {
  return coverageSummary(before).text === coverageSummary(after).text;
}

const coverageSummary = perGraph((graph) => {
  const states = coverageOf(graph).requirements.map((item) => `${item.key}\t${stateOf(graph, item)}`);
  const specs = coverageBySpec(graph).map(({ spec, covered, total }) => `${spec.key}\t${covered}/${total}`);
  return { text: [...states, ...specs].sort().join('\n') };
});
