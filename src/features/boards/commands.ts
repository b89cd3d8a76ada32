// The commands of a board. Each looks at the state and gives the one event that it causes, or refuses.
import { invalid, TrkError } from '../../model/errors.js';
import type { Card, Payload } from './events.js';
import { checkedAnswer, questionFrom, type NewQuestion } from './questions.js';
import { coreOf, IDEAS, type BoardState } from './state.js';

/** All that a command takes from the world, so that it can be a pure function. */
export interface Occasion {
  readonly state: BoardState;
  readonly actor: string;
  readonly time: string;
  readonly newId: () => string;
}

export type Command<Input> = (input: Input, occasion: Occasion) => Payload;

type Maybe<Name extends string, T = string> = { readonly [Key in Name]?: T | null };
type CardTarget = { readonly cardId: string } & Maybe<'updatedBy'>;
type Refs = Maybe<'refs', readonly string[]>;

export const createSpec: Command<{ readonly title: string } & Maybe<'oneLiner' | 'goal'>> = (input) => ({
  type: 'SpecCreated',
  title: filled('title', input.title),
  one_liner: input.oneLiner ?? '',
  goal: input.goal ?? '',
});

export const updateSpecCore: Command<
  Maybe<'title' | 'oneLiner' | 'goal' | 'description' | 'constraints' | 'successCriteria' | 'risks' | 'notes'>
> = (input, { state }) => {
  coreOf(state);
  return {
    type: 'SpecCoreUpdated',
    title: filled('title', input.title?.trim()),
    one_liner: input.oneLiner?.trim(),
    goal: input.goal?.trim(),
    description: input.description?.trim(),
    constraints: input.constraints?.trim(),
    success_criteria: input.successCriteria?.trim(),
    risks: input.risks?.trim(),
    notes: input.notes?.trim(),
  };
};

export const createCard: Command<
  { readonly title: string } & Maybe<'cardType' | 'body' | 'lane' | 'createdBy'> & Refs
> = (input, { actor, time, newId }) => ({
  type: 'CardCreated',
  card: {
    card_id: newId(),
    card_type: filled('cardType', input.cardType ?? 'idea'),
    title: filled('title', input.title),
    body: input.body ?? undefined,
    lane: filled('lane', input.lane ?? IDEAS),
    order: 0,
    refs: [...(input.refs ?? [])],
    created_at: time,
    updated_at: time,
    created_by: input.createdBy ?? actor,
    updated_by: input.createdBy ?? actor,
  },
});

export const updateCard: Command<CardTarget & Maybe<'title' | 'body' | 'cardType'> & Refs> = (
  input,
  occasion,
) => ({
  type: 'CardUpdated',
  ...targetOf(input, occasion),
  title: filled('title', input.title ?? undefined),
  body: input.body,
  card_type: filled('cardType', input.cardType ?? undefined),
  refs: input.refs?.slice(),
});

export const moveCard: Command<CardTarget & { readonly lane: string } & Maybe<'order', number>> = (
  input,
  occasion,
) => {
  const target = targetOf(input, occasion);
  const others = Object.values(occasion.state.cards).filter(
    ({ lane, card_id }) => lane === input.lane && card_id !== target.card_id,
  );
  const end = others.reduce((order, card) => Math.max(order, card.order + 1), 0);
  return { type: 'CardMoved', ...target, lane: filled('lane', input.lane), order: input.order ?? end };
};

export const deleteCard: Command<CardTarget> = (input, occasion) => ({
  type: 'CardDeleted',
  ...targetOf(input, occasion),
});

export const appendTranscript: Command<{ readonly content: string } & Maybe<'sender'>> = (
  { sender, content },
  { actor, time, newId },
) => ({
  type: 'TranscriptAppended',
  message: { message_id: newId(), sender: sender ?? actor, content, kind: 'Chat', timestamp: time },
});

export const askQuestion: Command<NewQuestion> = (input, { state: { pendingQuestion }, newId }) => {
  if (!pendingQuestion) return { type: 'QuestionAsked', question: questionFrom(input, newId) };
  const { question, question_id: questionId } = pendingQuestion;
  const message = `A question is already waiting for its answer: ${JSON.stringify(question)}.`;
  throw new TrkError('QUESTION_ALREADY_PENDING', message, { questionId });
};

export const answerQuestion: Command<{ readonly questionId: string; readonly answer: string }> = (
  input,
  { state: { pendingQuestion } },
) => {
  if (!pendingQuestion) throw new TrkError('NO_PENDING_QUESTION', 'No question is waiting for an answer.');
  const { question_id } = pendingQuestion;
  if (input.questionId.toUpperCase() !== question_id) {
    const message = `The question that is waiting is ${question_id}, not ${input.questionId}.`;
    throw new TrkError('QUESTION_ID_MISMATCH', message, { questionId: question_id });
  }
  return { type: 'QuestionAnswered', question_id, answer: checkedAnswer(pendingQuestion, input.answer) };
};

export const startAgentStep: Command<{ readonly description: string } & Maybe<'agentId'>> = (
  input,
  { actor },
) => ({
  type: 'AgentStepStarted',
  agent_id: input.agentId ?? actor,
  description: input.description,
});

export const finishAgentStep: Command<{ readonly diffSummary: string } & Maybe<'agentId'>> = (
  input,
  { actor },
) => ({
  type: 'AgentStepFinished',
  agent_id: input.agentId ?? actor,
  diff_summary: input.diffSummary,
});

export const undo: Command<object> = (_, { state }) => {
  const top = state.undoStack.at(-1);
  if (!top) throw new TrkError('NOTHING_TO_UNDO', 'No change to a card is left to undo.');
  return { type: 'UndoApplied', target_event_id: top.event_id, inverse_events: [top.inverse] };
};

/** A card by its id, or by its key as an item. */
export function findCard(state: BoardState, written: string): Card | undefined {
  return state.cards[written.replace(/^card:/, '').toUpperCase()];
}

function targetOf({ cardId, updatedBy }: CardTarget, { state, actor }: Occasion) {
  const card = findCard(state, cardId);
  if (!card)
    throw new TrkError('CARD_NOT_FOUND', `This board has no card ${JSON.stringify(cardId)}.`, { cardId });
  return { card_id: card.card_id, updated_by: (updatedBy ?? actor) || undefined };
}

function filled<Text extends string | undefined>(name: string, text: Text): Text {
  if (text?.trim() === '') throw invalid(`\`${name}\` cannot be blank.`);
  return text;
}
