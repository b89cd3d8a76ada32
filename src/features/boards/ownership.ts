import { TrkError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import { numberField, type Item } from '../../model/item.js';
import { listed } from '../../model/lists.js';
import { plainReference } from '../../model/references.js';

/**
 * A board as one revision of a graph knows it. Its spec item carries the id of its last event, so every event
 * makes a commit, wakes subscribers, and has its place in the project's history.
 */
export interface Board {
  readonly graph: Graph;
  readonly id: string;
  readonly spec: Item;
  readonly lastEventId: number;
}

export const specKey = (board: string): string => `spec:${board}`;
export const cardKey = (card: string): string => `card:${card}`;

/** The id of the board whose events decide what an item says, if there is one. */
export function boardOf({
  key,
  kind,
  source,
  fields,
}: Pick<Item, 'key' | 'kind' | 'source' | 'fields'>): string | undefined {
  const { board } = fields;
  if (source || typeof board !== 'string') return undefined;
  return kind === 'card' || key === specKey(board) ? board : undefined;
}

export function boardWithId(graph: Graph, id: string): Board | undefined {
  const spec = graph.item(specKey(id));
  if (!spec || boardOf(spec) !== id) return undefined;
  return { graph, id, spec, lastEventId: numberField(spec, 'last_event_id') ?? 0 };
}

export function boardsIn(graph: Graph): Board[] {
  return graph.items('spec').flatMap((spec) => boardWithId(graph, boardOf(spec) ?? '') ?? []);
}

/** The board that a user means by an id, the key of its spec, or its title. */
export function findBoard(graph: Graph, written: string): Board | undefined {
  const exact = boardWithId(
    graph,
    plainReference(written)
      .replace(/^spec:/, '')
      .toUpperCase(),
  );
  if (exact) return exact;
  const folded = (text: string): string => text.normalize('NFC').trim().toLowerCase();
  const titled = boardsIn(graph).filter(({ spec }) => folded(spec.title) === folded(written));
  if (titled.length <= 1) return titled[0];
  const candidates = titled.map(({ id }) => id).sort();
  const message = `"${written}" is the title of the boards ${listed(candidates)}. Give an id.`;
  throw new TrkError('AMBIGUOUS_REFERENCE', message, { candidates });
}

export function boardNamed(graph: Graph, written: string): Board {
  const board = findBoard(graph, written);
  if (board) return board;
  throw new TrkError('NOT_FOUND', `Project "${graph.project.slug}" has no board ${JSON.stringify(written)}.`);
}
