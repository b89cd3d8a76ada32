import { createHash } from 'node:crypto';
import { invalid, TrkError } from '../../model/errors.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { itemNamed } from '../../model/references.js';
import { nextInSeries } from './ids.js';
import { awaitingPerson, methodOf } from './proofs.js';
import { claimKeyOf, claimOn, DEFAULT_LEASE_MINUTES } from './claims.js';
import { workFor, type Asker } from './queues.js';
import { isAt } from './stages.js';
import { timestampOf } from './hierarchy.js';
import { refusalOf } from './guidance.js';
import { evaluate } from './transitions.js';
import type { Draft } from '../../core/editing/draft.js';
import {
  createItem,
  deleteItem,
  updateItem,
  type ItemTarget,
  type NewItem,
} from '../../core/editing/items.js';
import { createLink } from '../../core/editing/links.js';

export interface TransitionEdit extends ItemTarget {
  readonly action: string;
  readonly reason?: string | null;
  readonly human?: boolean | null;
  readonly successor?: string | null;
}

export function transitionItem(draft: Draft, edit: TransitionEdit): Item {
  // An empty update refuses a file's item or a stale version, before any gate is asked.
  const { key } = updateItem(draft, { key: edit.key, id: edit.id, expectedVersion: edit.expectedVersion });
  const { graph } = draft;
  const item = itemNamed(graph, key);
  const successor = edit.successor ? itemNamed(graph, edit.successor, 'adr') : undefined;
  const verdict = evaluate(graph, item, edit.action, { ...edit, successor }, draft.time);
  if (verdict.reasons.length > 0) throw refusalOf(graph, verdict);

  for (const { item: moved, to, fields } of verdict.moves) {
    const sentBack = moved.kind === 'ticket' && to === 'rejected';
    const more = {
      ...(sentBack && { rejection_reason: edit.reason?.trim() ?? null }),
      ...(fields.decided_at && { date: fields.decided_at.slice(0, 10) }),
    };
    updateItem(
      draft,
      {
        key: moved.key,
        status: to,
        phase: sentBack ? 'OPEN' : undefined,
        fields: { ...fields, ...more },
      },
      'GATE',
    );
  }
  if (item.kind === 'ticket' && edit.action === 'accept') {
    for (const criterion of awaitingPerson(graph, item)) {
      recordProof(draft, { criterion: criterion.key, passed: true, output: 'A person vouched for this.' });
    }
  }
  if (successor && verdict.to === 'superseded')
    createLink(draft, { type: 'supersedes', from: successor.key, to: key });
  if (verdict.to === 'laid') {
    const epic = createItem(draft, { kind: 'epic', key: nameOf(key), title: item.title, status: 'draft' });
    createLink(draft, { type: 'serves', from: epic.key, to: key });
  }
  return itemNamed(draft.graph, key);
}

export interface AdrEdit extends Pick<NewItem, 'title' | 'body'> {
  readonly decides?: readonly string[] | null;
}

export function proposeAdr(draft: Draft, { title, body, decides }: AdrEdit): Item {
  const key = nextInSeries(
    draft.graph.items('adr').map((adr) => nameOf(adr.key)),
    '0001',
  );
  const fields = { date: timestampOf(draft.time).slice(0, 10) };
  const adr = createItem(draft, { kind: 'adr', key, title, body, status: 'proposed', fields });
  for (const to of decides ?? []) createLink(draft, { type: 'decides', from: adr.key, to });
  return adr;
}

function put(draft: Draft, item: NewItem & { key: string }): Item {
  return (draft.graph.item(item.key) ? updateItem : createItem)(draft, item);
}

export interface ProofEdit {
  readonly criterion: string;
  readonly passed: boolean;
  readonly output?: string | null;
}

/** A criterion has one piece of evidence from the API, whose versions are its runs. */
export function recordProof(draft: Draft, { criterion: written, passed, output }: ProofEdit): Item {
  const criterion = itemNamed(draft.graph, written, 'criterion');
  const command = methodOf(criterion);
  if (command === null)
    throw invalid(`${criterion.key} does not say how it is proved. Give it a \`verify\` first.`);
  const sha256 = createHash('sha256')
    .update(output ?? '')
    .digest('hex');
  const evidence = put(draft, {
    kind: 'evidence',
    key: `evidence:${nameOf(criterion.key)}/proof`,
    title: `Proof of ${nameOf(criterion.key)}`,
    body: output ?? null,
    fields: { sha256, recorded_sha256: sha256, passed, command },
  });
  createLink(draft, { type: 'verifies', from: evidence.key, to: criterion.key });
  return evidence;
}

/**
 * Gives an agent the ticket that it holds, or else the first that nobody holds or is working on, which may be
 * one whose claim has expired. Commits are made one at a time, so two claims never see the same ticket free.
 */
export function claimWork(
  draft: Draft,
  asker: Asker & { readonly agent: string; readonly leaseMinutes?: number | null },
): Item | undefined {
  const { agent } = asker;
  const minutes = asker.leaseMinutes ?? DEFAULT_LEASE_MINUTES;
  if (!(minutes > 0 && minutes <= 525_600))
    throw invalid('`leaseMinutes` must be above 0, and a year at most.');
  if (agent.trim() === '') throw invalid('A claim needs the name of the agent.');
  const { graph } = draft;
  const isStartable = (each: Item): boolean =>
    evaluate(graph, each, 'start', {}, draft.time).reasons.length === 0;
  const ticket = workFor(graph, asker, draft.time).find((each) => claimOn(graph, each) ?? isStartable(each));
  if (!ticket) return undefined;
  put(draft, {
    kind: 'note',
    key: claimKeyOf(ticket),
    title: `Claim on ${ticket.key}`,
    fields: { agent, ticket: ticket.key, expires_at: new Date(draft.time + minutes * 60_000).toISOString() },
  });
  if (!ticket.source && !isAt(ticket, 'in-progress'))
    transitionItem(draft, { key: ticket.key, action: 'start' });
  return draft.graph.item(ticket.key);
}

/** A ticket that the claim started goes back to the backlog, where the next claim finds it. */
export function releaseTicket(draft: Draft, { key }: { readonly key: string }): Item {
  const ticket = itemNamed(draft.graph, key, 'ticket');
  if (!draft.graph.item(claimKeyOf(ticket)))
    throw new TrkError('NOT_FOUND', `Nobody has claimed ${ticket.key}.`);
  deleteItem(draft, { key: claimKeyOf(ticket) });
  return !ticket.source && isAt(ticket, 'in-progress')
    ? updateItem(draft, { key: ticket.key, status: 'backlog' }, 'GATE')
    : ticket;
}
