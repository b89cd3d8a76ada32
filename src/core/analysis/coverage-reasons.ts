import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Link } from '../../model/link.js';
import { originKindOf, weakestOf, type OriginKind } from '../../model/link.js';
import { type Unit } from '../../model/symbols.js';
import {
  directProofs,
  resultsOfProof,
  strengthOfEvidence,
  ticketProofs,
  unitsOfProof,
  type Proof,
} from './proofs.js';
import { stalenessOf, type Finished } from './test-results.js';

/** A requirement has the first of these that fits. */
export const COVERAGE_STATES = [
  'FAILING',
  'VERIFIED',
  'IMPLEMENTED',
  'CLAIMED',
  'PLANNED',
  'UNPLANNED',
] as const;
export type CoverageState = (typeof COVERAGE_STATES)[number];

/** One thing that speaks for a state: a proof, a ticket or a refinement, and the links that lead to it. */
export interface CoverageReason {
  readonly state: CoverageState;
  readonly item: Item;
  readonly links: readonly Link[];
  /** For a test: the results that decided it. */
  readonly results?: readonly Finished[];
  /** For a test that passed: why that no longer proves anything. */
  readonly staleness?: string;
}

/** The weakest of the links that a reason rests on. */
export function originOfReason({ links }: Pick<CoverageReason, 'links'>): OriginKind {
  return weakestOf(links.map(originKindOf));
}

/** A ticket that cites a requirement, with the proofs that it lends once it is done. */
interface Citation {
  readonly ticket: Item;
  readonly links: readonly Link[];
  readonly proofs: () => Proof[];
}

function citationsOf(graph: Graph, requirement: Item): Citation[] {
  const citations: Citation[] = [];
  for (const link of graph.linksTo(requirement.key)) {
    if (link.type !== 'implements' && link.type !== 'addresses') continue;
    const citer = graph.item(link.from);
    if (citer?.kind === 'ticket') {
      const proofs = (): Proof[] => (link.type === 'implements' ? ticketProofs(graph, citer, [link]) : []);
      citations.push({ ticket: citer, links: [link], proofs });
    } else if (citer?.kind === 'criterion') {
      for (const membership of graph.linksFrom(citer.key, 'part_of')) {
        const ticket = graph.item(membership.to);
        if (ticket?.kind === 'ticket')
          citations.push({
            ticket,
            links: [link, membership],
            proofs: () => directProofs(graph, citer.key, [link]),
          });
      }
    }
  }
  return citations.filter(({ ticket }) => ticket.phase !== 'DROPPED');
}

/** All that is linked to a requirement, directly or through a ticket, whether or not that is done. */
export function proofsLinkedTo(graph: Graph, requirement: Item): Proof[] {
  return [
    ...directProofs(graph, requirement.key),
    ...citationsOf(graph, requirement).flatMap(({ proofs }) => proofs()),
  ];
}

/** The code whose change makes a requirement's passes stale. */
export function codeBehind(graph: Graph, requirement: Item): Unit[] {
  return proofsLinkedTo(graph, requirement)
    .flatMap((proof) => (proof.item.kind === 'code' ? unitsOfProof(proof) : []))
    .filter(({ symbol }) => symbol?.kind !== 'CASE');
}

/** The requirements that a source file or a ticket is linked to, directly or through tickets and criteria. */
export function requirementsAbove(graph: Graph, start: Item): Item[] {
  const reached = new Set([start]);
  for (const { key, kind } of reached) {
    if (kind === 'requirement') continue;
    const types =
      kind === 'criterion' ? (['implements', 'part_of'] as const) : (['implements', 'verifies'] as const);
    for (const type of types) for (const target of graph.targets(key, type)) reached.add(target);
  }
  return [...reached].filter(({ kind }) => kind === 'requirement');
}

/** All that stands behind a requirement or cites it, apart from the requirements that refine it. */
export function reasonsOf(graph: Graph, requirement: Item): CoverageReason[] {
  const reasons: CoverageReason[] = [];
  let code: Unit[] | undefined;
  const staleness = (pass: Finished): string | undefined =>
    stalenessOf(pass, requirement, (code ??= codeBehind(graph, requirement)));
  const weigh = (proofs: readonly Proof[]): void => {
    for (const proof of proofs) {
      const reason = reasonFrom(graph, proof, staleness);
      if (reason) reasons.push(reason);
    }
  };

  weigh(directProofs(graph, requirement.key));
  for (const { ticket, links, proofs } of citationsOf(graph, requirement)) {
    reasons.push({ state: ticket.phase === 'DONE' ? 'CLAIMED' : 'PLANNED', item: ticket, links });
    if (ticket.phase === 'DONE') weigh(proofs());
  }
  return reasons;
}

function reasonFrom(
  graph: Graph,
  proof: Proof,
  stalenessOfPass: (pass: Finished) => string | undefined,
): CoverageReason | undefined {
  const { item, links } = proof;
  if (item.kind === 'evidence') {
    const state = strengthOfEvidence(item);
    return state && { state, item, links };
  }
  const all = resultsOfProof(graph, proof);
  if (all.length === 0)
    return unitsOfProof(proof).length > 0 ? { state: 'IMPLEMENTED', item, links } : undefined;
  const having = (outcome: string): Finished[] => all.filter(({ result }) => result.outcome === outcome);
  const [failed, passed, skipped] = [having('FAILED'), having('PASSED'), having('SKIPPED')];
  if (failed.length > 0) return { state: 'FAILING', item, links, results: failed };
  // In a file whose cases are not known, a marker may stand on the very case that was skipped.
  const isMarked = links.at(-1)?.origins.some(({ path }) => path === item.source?.path);
  if (passed.length === 0 || (skipped.length > 0 && !item.semantics.symbols && item.source && isMarked))
    return { state: 'IMPLEMENTED', item, links, results: skipped };
  const fresh = passed.filter((pass) => stalenessOfPass(pass) === undefined);
  if (fresh.length > 0) return { state: 'VERIFIED', item, links, results: fresh };
  return {
    state: 'IMPLEMENTED',
    item,
    links,
    results: passed,
    staleness: stalenessOfPass(passed[0] as Finished),
  };
}

export function stateFrom(reasons: readonly CoverageReason[]): CoverageState {
  return COVERAGE_STATES.find((state) => reasons.some((reason) => reason.state === state)) ?? 'UNPLANNED';
}
