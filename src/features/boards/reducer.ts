import { encodeTime } from 'ulid';
import type { BoardEvent, Card, CardPayload, Message } from './events.js';
import type { BoardState, Said, UndoEntry } from './state.js';

/** A private copy of a state. Its lists and its map of cards are changed in place, but nothing inside them. */
type Working = { -readonly [Key in keyof BoardState]: BoardState[Key] } & {
  cards: Record<string, Card>;
  transcript: Said[];
  undoStack: UndoEntry[];
};

/** The state after some more events. It depends on nothing else, and leaves its arguments as they are. */
export function replay(state: BoardState, events: Iterable<BoardEvent>): BoardState {
  const board: Working = {
    ...state,
    cards: { ...state.cards },
    transcript: [...state.transcript],
    undoStack: [...state.undoStack],
  };
  for (const event of events) apply(board, event);
  return board;
}

function apply(board: Working, event: BoardEvent): void {
  const { event_id, timestamp, payload } = event;
  const say = (message_id: string, kind: Message['kind'], sender: string, content: string): void =>
    void board.transcript.push({ event_id, message_id, sender, content, kind, timestamp });
  board.lastEventId = event_id;

  switch (payload.type) {
    case 'SpecCreated': {
      const { title, one_liner, goal } = payload;
      board.core = { title, one_liner, goal, created_at: timestamp, updated_at: timestamp };
      return;
    }
    case 'SpecCoreUpdated': {
      const texts = Object.entries(payload).filter(([key, value]) => key !== 'type' && value !== undefined);
      board.core &&= { ...board.core, ...Object.fromEntries(texts), updated_at: timestamp };
      return;
    }
    case 'CardCreated':
    case 'CardUpdated':
    case 'CardMoved':
    case 'CardDeleted': {
      const inverse = changeCard(board.cards, payload, timestamp);
      if (inverse) board.undoStack.push({ event_id, inverse });
      return;
    }
    case 'UndoApplied':
      for (const inverse of payload.inverse_events) changeCard(board.cards, inverse, timestamp);
      return void board.undoStack.pop();
    case 'TranscriptAppended':
      return void board.transcript.push({ event_id, ...payload.message });
    case 'QuestionAsked':
      board.pendingQuestion = payload.question;
      return;
    case 'QuestionAnswered':
      board.pendingQuestion = null;
      return say(payload.question_id, 'Chat', 'human', payload.answer);
    case 'AgentStepStarted':
      return say(messageIdOf(event), 'StepStarted', payload.agent_id, payload.description);
    case 'AgentStepFinished':
      return say(messageIdOf(event), 'StepFinished', payload.agent_id, payload.diff_summary);
    case 'SnapshotWritten':
      return;
  }
}

/** A step's event names no message, so its ULID is made from the event, to be the same in every replay. */
function messageIdOf({ event_id, spec_id, timestamp }: BoardEvent): string {
  return encodeTime(Math.max(Date.parse(timestamp), 0)) + spec_id.slice(-9) + encodeTime(event_id, 7);
}

/** Gives what would undo the change, or nothing if the card is not there to be changed. */
function changeCard(cards: Working['cards'], payload: CardPayload, time: string): CardPayload | undefined {
  if (payload.type === 'CardCreated') {
    cards[payload.card.card_id] = payload.card;
    return { type: 'CardDeleted', card_id: payload.card.card_id };
  }
  const { card_id } = payload;
  const card = cards[card_id];
  if (!card) return undefined;
  const updated_by = payload.updated_by || card.updated_by;
  const touched = { ...card, updated_at: time, updated_by };

  switch (payload.type) {
    case 'CardDeleted':
      delete cards[card_id];
      return { type: 'CardCreated', card: { ...card, updated_by } };
    case 'CardMoved':
      cards[card_id] = { ...touched, lane: payload.lane, order: payload.order };
      return { type: 'CardMoved', card_id, lane: card.lane, order: card.order };
    case 'CardUpdated': {
      const { title = card.title, body = card.body, card_type = card.card_type, refs = card.refs } = payload;
      cards[card_id] = { ...touched, title, body: body ?? undefined, card_type, refs };
      return {
        type: 'CardUpdated',
        card_id,
        ...(payload.title !== undefined && { title: card.title }),
        ...(payload.body !== undefined && { body: card.body ?? null }),
        ...(payload.card_type !== undefined && { card_type: card.card_type }),
        ...(payload.refs !== undefined && { refs: card.refs }),
      };
    }
  }
}
