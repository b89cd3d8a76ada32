import type { Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import { digestOf } from '../../model/meaning.js';
import { timeIn } from './hierarchy.js';
import { isAt } from './stages.js';

/** A day. An agent that dies must not hold its ticket for ever. */
export const DEFAULT_LEASE_MINUTES = 24 * 60;

export interface TicketClaim {
  readonly agent: string | null;
  /** Milliseconds since the epoch. */
  readonly expiresAt: number;
}

/** A claim is an item of the API's own, since the ticket may belong to a file. */
export function claimKeyOf({ key }: Item): string {
  return `note:claim/${digestOf(key)}`;
}

/** The last claim on a ticket, expired or not. It ends once the ticket is done or put away. */
export function claimOn(graph: Graph, ticket: Item): TicketClaim | undefined {
  const note = isAt(ticket, 'done', 'dropped', 'icebox') ? undefined : graph.item(claimKeyOf(ticket));
  if (!note) return undefined;
  // The claims of earlier releases state no end.
  const expiresAt = timeIn(note, 'expires_at') ?? note.updatedAt + DEFAULT_LEASE_MINUTES * 60_000;
  return { agent: textField(note, 'agent'), expiresAt };
}

/** The agent that holds a ticket at some time. */
export function claimantOf(graph: Graph, ticket: Item, now: number): string | null {
  const claim = claimOn(graph, ticket);
  return claim && claim.expiresAt > now ? claim.agent : null;
}
