import { TrkError } from '../../model/errors.js';
import { compareText, groupBy } from '../../model/lists.js';
import type { Card, CardPayload, CoreText, Message, Question } from './events.js';

export type Core = Readonly<
  Partial<Record<CoreText, string>> &
    Record<'title' | 'one_liner' | 'goal' | 'created_at' | 'updated_at', string>
>;

export interface Said extends Message {
  readonly event_id: number;
}

export interface UndoEntry {
  readonly event_id: number;
  readonly inverse: CardPayload;
}

/** What a board's events add up to. It is plain JSON, and a snapshot stores it as it is. */
export interface BoardState {
  readonly core: Core | null;
  /** By id. */
  readonly cards: Readonly<Record<string, Card>>;
  readonly transcript: readonly Said[];
  readonly pendingQuestion: Question | null;
  /** Oldest first. */
  readonly undoStack: readonly UndoEntry[];
  readonly lastEventId: number;
}

export const EMPTY_BOARD: BoardState = {
  core: null,
  cards: {},
  transcript: [],
  pendingQuestion: null,
  undoStack: [],
  lastEventId: 0,
};

/** The lane of cards that nobody has taken up yet. */
export const IDEAS = 'Ideas';
/** The lane of cards that are settled. */
export const SPEC = 'Spec';
const FIXED_LANES = [IDEAS, 'Plan', SPEC];

/** The parts that a core may lack, with their headings. */
export const DETAILS = [
  ['description', 'Description'],
  ['constraints', 'Constraints'],
  ['success_criteria', 'Success Criteria'],
  ['risks', 'Risks'],
  ['notes', 'Notes'],
] as const;

export interface Lane {
  readonly name: string;
  readonly cards: readonly Card[];
}

export function coreOf({ core }: BoardState): Core {
  if (core) return core;
  throw new TrkError('SPEC_NOT_CREATED', 'This board has no spec yet. `createSpec` gives it one.');
}

/** By id, which is the order in which they were made. */
export function cardsOf(state: BoardState): Card[] {
  return Object.values(state.cards).sort((a, b) => compareText(a.card_id, b.card_id));
}

/** The three fixed lanes, then the other occupied ones in the order of their bytes. */
export function lanesOf(state: BoardState): Lane[] {
  const byLane = groupBy(
    cardsOf(state).sort((a, b) => a.order - b.order),
    (card) => card.lane,
  );
  const others = [...byLane.keys()]
    .filter((name) => !FIXED_LANES.includes(name))
    .sort((a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b)));
  return [...FIXED_LANES, ...others].map((name) => ({ name, cards: byLane.get(name) ?? [] }));
}

/** A title for places that need one line of something. A log's may be blank, or have several. */
export function titleLine(title: string | undefined): string {
  return (
    title
      ?.replace(/[\s\p{Cc}]+/gu, ' ')
      .toWellFormed()
      .trim() || 'Untitled'
  );
}
