import { type Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { byKey, entryOf, joined, listed, unique } from '../../model/lists.js';
import { perGraph, perPair } from '../../model/per-graph.js';
import type { Steps } from '../../model/scheduler.js';
import { perItem, perPage, precomputeAfterCommits } from '../incremental-cache.js';
import { componentsOf } from './components.js';
import {
  COVERAGE_STATES,
  reasonsOf,
  stateFrom,
  type CoverageReason,
  type CoverageState,
} from './coverage-reasons.js';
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

function isInForce({ phase, semantics }: Item): boolean {
  return phase !== 'DROPPED' && !semantics.proposed;
}

/** A requirement counts unless it is only proposed or was dropped, or every spec that holds it was dropped. */
export function isCurrent(graph: Graph, requirement: Item): boolean {
  const specs = graph.targets(requirement.key, 'part_of', 'spec');
  return isInForce(requirement) && (specs.length === 0 || specs.some((spec) => spec.phase !== 'DROPPED'));
}

export function refinementsOf(graph: Graph, requirement: Item): Item[] {
  return graph.referrers(requirement.key, 'refines', 'requirement').filter((each) => isCurrent(graph, each));
}

interface Assessment {
  readonly requirement: Item;
  readonly state: CoverageState;
  readonly isCurrent: boolean;
  /** The types of artifact that it still needs. */
  readonly unmet: readonly string[] | undefined;
}

const verdicts = perItem<Assessment>();

export function stateOf(graph: Graph, requirement: Item): CoverageState {
  return verdictOn(graph, requirement).state;
}

/**
 * A refined requirement takes the weakest state among its refinements, though a failure of its own is never
 * hidden. Requirements that refine each other are judged as one.
 */
function verdictOn(graph: Graph, requirement: Item): Assessment {
  const known = verdicts(graph);
  const verdict = known.get(requirement);
  if (verdict) return verdict;
  const unjudged = (item: Item): Item[] => refinementsOf(graph, item).filter((each) => !known.get(each));
  for (const members of componentsOf([requirement], unjudged)) {
    const parts: CoverageState[] = [];
    const own = members.map((member) => stateFrom(reasonsOf(graph, member)));
    const unmet = members.map((member) => {
      // Only a requirement that is judged already can meet a need, so a cycle never covers itself.
      const below = refinementsOf(graph, member).filter((each) => known.get(each));
      for (const each of below) parts.push(stateOf(graph, each));
      const needs = needsOf(member) && judgeNeeds(graph, member, below);
      if (needs?.state) parts.push(needs.state);
      return needs?.unmet;
    });
    const state = weakest(parts.length === 0 || own.includes('FAILING') ? own : parts);
    known.setTogether(
      members,
      members.map((member, at) => ({
        requirement: member,
        state,
        isCurrent: isCurrent(graph, member),
        unmet: unmet[at],
      })),
    );
  }
  return known.get(requirement) as Assessment;
}

function weakest(states: readonly CoverageState[]): CoverageState {
  return WEAKEST_FIRST.find((state) => states.includes(state)) ?? 'UNPLANNED';
}

/** The grounds that decided a requirement's state. */
export function decidingGrounds(graph: Graph, requirement: Item): CoverageReason[] {
  const state = stateOf(graph, requirement);
  const refinements = refinementsOf(graph, requirement).map((item) => ({
    state: stateOf(graph, item),
    item,
    links: graph.linksFrom(item.key, 'refines').filter((link) => link.to === requirement.key),
  }));
  const own =
    refinements.length === 0 || state === 'FAILING' || needsOf(requirement)
      ? reasonsOf(graph, requirement)
      : [];
  return [...own, ...refinements]
    .filter((ground) => ground.state === state)
    .sort((a, b) => byKey(a.item, b.item));
}

export function reasonFor(graph: Graph, requirement: Item): string {
  const { state, unmet = [] } = verdictOn(graph, requirement);
  const reasons = unique(decidingGrounds(graph, requirement).map(({ item }) => clauseFor(item, state)));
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

/** Some requirements, and how many of them are in each of `COVERAGE_STATES`. */
interface Counted {
  readonly requirements: readonly Item[];
  readonly counts: readonly number[];
}

function count(judged: readonly Assessment[]): Counted {
  const counts = COVERAGE_STATES.map(() => 0);
  for (const { state } of judged) (counts[COVERAGE_STATES.indexOf(state)] as number)++;
  return { requirements: judged.map(({ requirement }) => requirement), counts };
}

function tally(parts: readonly Counted[]): Tally {
  const requirements = joined(parts.map((part) => part.requirements));
  const states = COVERAGE_STATES.map((state, at) => ({
    state,
    count: parts.reduce((sum, { counts }) => sum + (counts[at] as number), 0),
  }));
  const covered = states.reduce((sum, { state, count }) => sum + (isCovered(state) ? count : 0), 0);
  const total = requirements.length;
  return { requirements, total, covered, percent: percentOf(covered, total), states };
}

const countsByPage = perPage((graph, page) => {
  const judged = verdicts(graph).onPage(page, 'requirement', (item) => verdictOn(graph, item));
  return [count(judged.filter(({ isCurrent }) => isCurrent))];
});

export const coverageOf = perGraph((graph): Tally => tally(countsByPage(graph)));

/** Does the work of `coverageOf` ahead of a call, in a way that can be interrupted. */
export function* coverageSteps(graph: Graph): Steps {
  precomputeAfterCommits(graph, coverageSteps);
  yield* countsByPage.steps(graph);
  coverageOf(graph);
}

const specTallies = perItem<SpecCoverage>();

export function specCoverageOf(graph: Graph, spec: Item): SpecCoverage {
  return entryOf(specTallies(graph), spec, () => {
    const requirements = graph.referrers(spec.key, 'part_of', 'requirement').filter(isInForce);
    return { spec, ...tally([count(requirements.map((item) => verdictOn(graph, item)))]) };
  });
}

/** A board that was promoted lives on as a spec in files, and is listed as that alone. */
export const coverageBySpec = perGraph((graph): SpecCoverage[] => {
  const specs = graph.items('spec');
  const promoted = new Set(specs.flatMap(({ source, semantics }) => (source && semantics.board) || []));
  return specs
    .filter((spec) => spec.phase !== 'DROPPED')
    .map((spec) => specCoverageOf(graph, spec))
    .filter(({ spec, total }) => total > 0 || spec.source || !promoted.has(spec.semantics.board ?? ''));
});

/** Whether two revisions count the same requirements, in the same specs and the same states. */
export const sameCoverage = perPair((before, after): boolean => {
  const isSame = (old: Tally, next: Tally): boolean =>
    old.covered === next.covered && old.total === next.total;
  const [old, next] = [coverageOf(before), coverageOf(after)];
  const [oldSpecs, nextSpecs] = [coverageBySpec(before), coverageBySpec(after)];
  return (
    isSame(old, next) &&
    oldSpecs.length === nextSpecs.length &&
    nextSpecs.every((each) => {
      const spec = before.item(each.spec.key);
      return spec && spec.phase !== 'DROPPED' && isSame(specCoverageOf(before, spec), each);
    }) &&
    next.requirements.every((item) => {
      const former = before.item(item.key);
      const verdict = former && verdictOn(before, former);
      return verdict?.isCurrent && verdict.state === stateOf(after, item);
    })
  );
});
