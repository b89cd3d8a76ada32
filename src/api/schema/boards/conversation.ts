import type { Message, Question } from '../../../features/boards/events.js';
import type { Said } from '../../../features/boards/state.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { BoardRef, MessageRef, QuestionRef } from './refs.js';

const MessageKind = builder.enumType('TranscriptMessageKind', {
  description: 'What a message of a transcript is.',
  values: {
    CHAT: { value: 'Chat', description: 'Something said, or the answer to a question.' },
    STEP_STARTED: { value: 'StepStarted', description: 'An agent began a step.' },
    STEP_FINISHED: { value: 'StepFinished', description: 'An agent ended a step.' },
  } as const,
});

MessageRef.implement({
  description: "A message of a board's transcript.",
  fields: (t) => ({
    id: t.exposeID('message_id', { description: "A ULID. An answer has its question's." }),
    kind: t.expose('kind', { type: MessageKind, description: 'What it is.' }),
    sender: t.exposeString('sender', { description: 'Who said it. Answers are from `human`.' }),
    content: t.exposeString('content', { description: 'What was said.' }),
    at: t.field({ type: 'DateTime', description: 'When.', resolve: ({ timestamp }) => new Date(timestamp) }),
  }),
});

export const QuestionType = builder.enumType('BoardQuestionType', {
  description: 'What a question takes for an answer.',
  values: {
    BOOLEAN: { value: 'Boolean', description: 'Yes or No.' },
    MULTIPLE_CHOICE: {
      value: 'MultipleChoice',
      description: 'One of its choices, or several if it allows that.',
    },
    FREEFORM: { value: 'Freeform', description: 'Any text.' },
  } as const,
});

export const QUESTION_OPTIONS = {
  default: 'The answer to suggest.',
  choices: 'The answers to pick from.',
  allowMulti: 'Whether several choices may be picked, joined by commas.',
  placeholder: 'An example to show in an empty box.',
  validationHint: 'What a good answer is like. It is advice, and is not enforced.',
};

QuestionRef.implement({
  description: 'A question for a person. A board has at most one waiting.',
  resolveType: ({ type }) => `${type}Question`,
  fields: (t) => ({
    id: t.exposeID('question_id', { description: 'A ULID, which the answer has to name.' }),
    type: t.expose('type', { type: QuestionType, description: 'What it takes for an answer.' }),
    question: t.exposeString('question', { description: 'What is asked.' }),
  }),
});

const questionRef = <Type extends Question['type']>(type: Type) =>
  builder.objectRef<Extract<Question, { type: Type }>>(`${type}Question`);

questionRef('Boolean').implement({
  description: 'A question to be answered Yes or No.',
  interfaces: [QuestionRef],
  fields: (t) => ({
    default: t.exposeBoolean('default', { nullable: true, description: QUESTION_OPTIONS.default }),
  }),
});

questionRef('MultipleChoice').implement({
  description: 'A question to be answered from a list.',
  interfaces: [QuestionRef],
  fields: (t) => ({
    choices: t.exposeStringList('choices', { description: QUESTION_OPTIONS.choices }),
    allowMulti: t.exposeBoolean('allow_multi', { description: QUESTION_OPTIONS.allowMulti }),
  }),
});

questionRef('Freeform').implement({
  description: "A question to be answered in one's own words.",
  interfaces: [QuestionRef],
  fields: (t) => ({
    placeholder: t.exposeString('placeholder', { nullable: true, description: QUESTION_OPTIONS.placeholder }),
    validationHint: t.exposeString('validation_hint', {
      nullable: true,
      description: QUESTION_OPTIONS.validationHint,
    }),
  }),
});

const MessageConnection = connectionOf<Message>(MessageRef);
const AS_SAID: Order<Said> = { name: 'transcript', position: (message) => [message.event_id] };

builder.objectFields(BoardRef, (t) => ({
  transcript: t.field({
    type: MessageConnection,
    description: "Chat, answers and agents' steps, oldest first.",
    args: pageArgs(t),
    async resolve(board, args, { store }) {
      const { transcript } = await store.boards.state(board);
      return pageOf({ members: transcript, order: AS_SAID, view: (message): Message => message }, args);
    },
  }),
  pendingQuestion: t.field({
    type: QuestionRef,
    nullable: true,
    description: 'The question that is waiting for an answer, if any.',
    resolve: async (board, _, { store }) => (await store.boards.state(board)).pendingQuestion,
  }),
}));
