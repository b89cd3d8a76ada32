import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Link } from '../../model/link.js';
import { directProofs, ticketProofs, verdictOf, type Proof } from './proofs.js';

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
}

/** All that stands behind a requirement or cites it, apart from the requirements that refine it. */
export function reasonsOf(graph: Graph, requirement: Item): CoverageReason[] {
  const reasons: CoverageReason[] = [];
  const weigh = (proofs: readonly Proof[]): void => {
    for (const { item, links } of proofs) {
      const state = verdictOf(graph, item);
      if (state) reasons.push({ state, item, links });
    }
  };
  const cite = (ticket: Item, links: readonly Link[], lent: () => Proof[]): void => {
    if (ticket.phase === 'DROPPED') return;
    reasons.push({ state: ticket.phase === 'DONE' ? 'CLAIMED' : 'PLANNED', item: ticket, links });
    if (ticket.phase === 'DONE') weigh(lent());
  };

  weigh(directProofs(graph, requirement.key));
  for (const link of graph.linksTo(requirement.key)) {
    if (link.type !== 'implements' && link.type !== 'addresses') continue;
    const citer = graph.item(link.from);
    if (citer?.kind === 'ticket') {
      cite(citer, [link], () => (link.type === 'implements' ? ticketProofs(graph, citer, [link]) : []));
    } else if (citer?.kind === 'criterion') {
      for (const membership of graph.linksFrom(citer.key, 'part_of')) {
        const ticket = graph.item(membership.to);
        if (ticket?.kind === 'ticket')
          cite(ticket, [link, membership], () => directProofs(graph, citer.key, [link]));
      }
    }
  }
  return reasons;
}

export function stateFrom(reasons: readonly CoverageReason[]): CoverageState {
  return COVERAGE_STATES.find((state) => reasons.some((reason) => reason.state === state)) ?? 'UNPLANNED';
}
