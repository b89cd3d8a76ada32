// Why a requirement has its state, as reasons and in words.
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { ORIGIN_KINDS } from '../../model/link.js';
import { byKey, listed, unique } from '../../model/lists.js';
import type { Unit } from '../../model/symbols.js';
import { originOfReason, type CoverageReason } from './coverage-reasons.js';
import {
  assessmentOf,
  countedReasons,
  isCovered,
  refinementsOf,
  stateOf,
  type CountedLinks,
} from './coverage.js';
import { needsOf } from './needs.js';
import { casesOfProof, integrityOf, unitsOfProof } from './proofs.js';

/** The reasons that decided a requirement's state. */
export function decidingReasons(
  graph: Graph,
  requirement: Item,
  links: CountedLinks = 'ALL',
): CoverageReason[] {
  const state = stateOf(graph, requirement, links);
  const refinements = refinementsOf(graph, requirement).map((item) => ({
    state: stateOf(graph, item, links),
    item,
    links: graph.linksFrom(item.key, 'refines').filter((link) => link.to === requirement.key),
  }));
  const own =
    refinements.length === 0 || state === 'FAILING' || needsOf(requirement)
      ? countedReasons(graph, requirement, links)
      : [];
  return [...own, ...refinements]
    .filter((reason) => reason.state === state)
    .sort((a, b) => byKey(a.item, b.item));
}

const BY_FEATURE = {
  NONE: 'its feature has no tasks yet',
  OPEN: 'no task names it, and its feature has open tasks',
  DONE: 'no task names it, though all the tasks of its feature are done',
};

export function reasonFor(graph: Graph, requirement: Item, links: CountedLinks = 'ALL'): string {
  const { state, unmet = [] } = assessmentOf(graph, requirement, links);
  if (unmet.length > 0 && state !== 'FAILING') return `it still needs ${listed(unmet)}`;
  // A stale or skipped test is what there is to act on, and a stated link says more than an inferred one.
  const rank = (reason: CoverageReason): number =>
    reason.staleness ? -2 : reason.results ? -1 : ORIGIN_KINDS.indexOf(originOfReason(reason));
  const clauses = unique(
    decidingReasons(graph, requirement, links)
      .sort((a, b) => rank(a) - rank(b))
      .map(clauseWithOrigin),
  );
  if (clauses.length > 0) return listed(clauses, 3);
  const { featureTasks } = requirement.semantics;
  if (featureTasks) return BY_FEATURE[featureTasks];
  return needsOf(requirement)?.length === 0 && isCovered(state) ? 'it needs nothing' : 'nothing cites it';
}

const ORIGIN_NOTES = { STATED: '', INFERRED: ' (inferred)', HISTORY: ' (from history)' };

function clauseWithOrigin(reason: CoverageReason): string {
  return clauseFor(reason) + ORIGIN_NOTES[originOfReason(reason)];
}

/** The functions or test cases that a reason is about. Empty when it is about a whole item. */
export function symbolsOfReason(reason: CoverageReason): Required<Unit>[] {
  const isSource = reason.item.kind === 'code' || reason.item.kind === 'test';
  const units: readonly Unit[] = reason.results ?? (isSource ? unitsOfProof(reason) : []);
  return unique(units.flatMap(({ symbol }) => symbol ?? [])).map((symbol) => ({ file: reason.item, symbol }));
}

function clauseFor(reason: CoverageReason): string {
  const { item, state, results, staleness } = reason;
  switch (item.kind) {
    case 'requirement':
      return `${item.key} refines it and is ${state.toLowerCase()}`;
    case 'ticket':
      return `${item.key} is ${state === 'CLAIMED' ? 'done with no proof behind it' : (item.status ?? 'open')}`;
    case 'evidence':
      if (item.fields.passed === false) return `${item.key} records a failed proof`;
      return `${item.key} is ${integrityOf(item).toLowerCase()}`;
  }
  if (staleness) return `its pass is stale: ${staleness}`;
  const [first, ...others] = symbolsOfReason(reason);
  const name = `${item.key}${first ? `::${first.symbol.name}` : ''}${others.length > 0 ? ` (+${others.length})` : ''}`;
  if (state !== 'IMPLEMENTED') return `${name} ${state === 'FAILING' ? 'failed' : 'passed'}`;
  if (results) return `${name} ${first ? 'was skipped' : 'has a skipped case'}`;
  const isTest = item.kind === 'test' || (first?.symbol.kind === 'CASE' && casesOfProof(reason).length > 0);
  if (originOfReason(reason) === 'HISTORY') return `${name} changed with the work`;
  return isTest ? `${name} has no result yet` : `${name} implements it`;
}
