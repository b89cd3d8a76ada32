import { type Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Kind } from '../../model/kinds.js';
import { byKey, entryOf, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import type { Auditor } from '../auditor.js';
import { missingProof } from './closing.js';
import { constraintsOn } from './constitution.js';
import { reasonsOf } from './coverage-reasons.js';
import { decisionsBinding } from './decisions.js';
import { ticketProofs } from './proofs.js';
import { lastFailed } from './test-results.js';

/** One thing that is left to do before a ticket and the graph around it agree. */
export interface LooseEnd {
  readonly item: Item;
  readonly message: string;
  readonly fix: string | null;
}

/** All that someone needs to know to work on a ticket. */
export interface ContextPacket {
  readonly ticket: Item;
  readonly requirements: readonly Item[];
  readonly criteria: readonly Item[];
  readonly decisions: readonly Item[];
  readonly principles: readonly Item[];
  readonly code: readonly Item[];
  readonly tests: readonly Item[];
  readonly waitingFor: readonly Item[];
  readonly toReconcile: readonly LooseEnd[];
}

const asWritten = (a: Item, b: Item): number => (a.source?.line ?? 0) - (b.source?.line ?? 0) || byKey(a, b);

const packets = perGraph(() => new Map<Item, ContextPacket>());

export function contextOf(graph: Graph, ticket: Item, auditor: Auditor): ContextPacket {
  return entryOf(packets(graph), ticket, () => gatherContext(graph, ticket, auditor));
}

function gatherContext(graph: Graph, ticket: Item, { findingsAbout }: Auditor): ContextPacket {
  const criteria = graph.referrers(ticket.key, 'part_of', 'criterion').sort(asWritten);
  const cited = [ticket, ...criteria].flatMap(({ key }) => graph.targets(key, 'implements'));
  const requirements = unique(
    cited.flatMap((item) =>
      item.kind === 'requirement'
        ? item
        : item.kind === 'spec'
          ? graph.referrers(item.key, 'part_of', 'requirement')
          : [],
    ),
  ).sort(byKey);
  // What other tickets built for the same requirements is where this one's work will most likely go.
  const proofs = unique(
    [...ticketProofs(graph, ticket), ...requirements.flatMap((each) => reasonsOf(graph, each))].map(
      ({ item }) => item,
    ),
  );
  const ofKind = (kind: Kind): Item[] => proofs.filter((proof) => proof.kind === kind).sort(byKey);
  const [code, tests] = [ofKind('code'), ofKind('test')];
  const decisions = unique([ticket, ...code].flatMap((item) => decisionsBinding(graph, item))).sort(byKey);
  const principles = unique(
    [ticket, ...code].flatMap((item) => constraintsOn(graph, item).map(({ principle }) => principle)),
  ).sort(byKey);
  const waitingFor = graph
    .targets(ticket.key, 'depends_on')
    .filter(({ phase }) => phase !== 'DONE' && phase !== 'DROPPED')
    .sort(byKey);

  const isLive = ticket.phase === 'OPEN' || ticket.phase === 'ACTIVE';
  const paths = new Set([...code, ...tests].map(({ source }) => source?.path));
  const toReconcile = [
    ...criteria
      .filter(({ fields }) => fields.checked !== true)
      .map((item) => ({ item, message: `"${item.title}" is not ticked.`, fix: 'Meet it, and tick it.' })),
    ...(isLive ? missingProof(graph, ticket) : []).map((kind) => ({
      item: ticket,
      message: `No ${kind} is linked to ${ticket.key} yet.`,
      fix: `Put [[${ticket.key}]] in a comment of the ${kind}, or in the message of its commit.`,
    })),
    ...tests
      .filter((test) => lastFailed(graph, test))
      .map((item) => ({ item, message: `${item.key} last failed.`, fix: 'Make it pass.' })),
    ...[ticket, ...criteria, ...requirements, ...code, ...tests, ...decisions].flatMap((item) =>
      findingsAbout(graph, item).map((each) => ({ ...each, item })),
    ),
    ...principles.flatMap((item) =>
      findingsAbout(graph, item).flatMap((each) => (paths.has(each.source?.path) ? { ...each, item } : [])),
    ),
  ];
  return { ticket, requirements, criteria, decisions, principles, code, tests, waitingFor, toReconcile };
}
