import type { InputFieldBuilder, InputFieldMap, InputShapeFromFields } from '@pothos/core';
import * as commands from '../../../features/boards/commands.js';
import { cardIdIn } from '../../../features/boards/events.js';
import type { Entry } from '../../../features/boards/log.js';
import { boardNamed } from '../../../features/boards/ownership.js';
import { checkStorable } from '../../../model/json.js';
import { runCommand, type Appended, type BoardCommand } from '../../../store/boards.js';
import type { Committed } from '../../../store/commit.js';
import { builder, type SchemaTypes } from '../../builder.js';
import { PayloadRef } from '../edits.js';
import { CARD_TYPE, ORDER, REFS } from './cards.js';
import { QUESTION_OPTIONS, QuestionType } from './conversation.js';
import { boardAfter, BoardCardRef, BoardEventRef, cardView, CORE_TEXTS, NAMING_A_BOARD } from './refs.js';

const eventIn = ({ entries }: Appended): Entry['event'] => (entries[0] as Entry).event;

const BoardPayload = builder.objectRef<Committed<Appended>>('BoardPayload').implement({
  description: 'The result of a command on a board.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    board: boardAfter(t),
    event: t.field({
      type: BoardEventRef,
      description: 'The one event that the command caused.',
      resolve: ({ graph: { project, revision }, result }) => ({ project, revision, event: eventIn(result) }),
    }),
    card: t.field({
      type: BoardCardRef,
      nullable: true,
      description: 'The card that the command concerned, as it now is. Null if there is none, or it is gone.',
      async resolve({ graph, result }, _, { store }) {
        const { cards } = await store.boards.state(boardNamed(graph, result.boardId));
        const card = cards[cardIdIn(eventIn(result).payload) ?? ''];
        return card && cardView(graph, card);
      },
    }),
  }),
});

type Inputs = InputFieldBuilder<SchemaTypes, 'InputObject'>;

/** The mutation is named after the command. Its own inputs go over the three that all commands take. */
function defineCommand<Fields extends InputFieldMap>(
  name: string,
  description: string,
  inputs: (t: Inputs) => Fields,
  command: commands.Command<InputShapeFromFields<Fields>>,
): void {
  const Input = builder.inputRef<Pick<BoardCommand, 'project' | 'board' | 'expectedEventId'>>(
    `${name.charAt(0).toUpperCase()}${name.slice(1)}Input`,
  );
  Input.implement({
    description: `The input of \`${name}\`.`,
    fields: (t) => ({
      project: t.string({ required: true, description: "The project's slug." }),
      board: t.id({ required: true, description: NAMING_A_BOARD }),
      ...inputs(t),
      expectedEventId: t.int({
        description: 'The last event that you saw. VERSION_CONFLICT if the board has moved on.',
      }),
    }),
  });
  builder.mutationField(name, (t) =>
    t.field({
      type: BoardPayload,
      description,
      args: { input: t.arg({ type: Input, required: true, description: 'What to do, and on which board.' }) },
      resolve(_, { input }, { store, actor }) {
        for (const [field, value] of Object.entries(input)) checkStorable(`\`${field}\``, value);
        const own = input as unknown as InputShapeFromFields<Fields>;
        return runCommand(store, { ...input, actor, decide: (occasion) => command(own, occasion) });
      },
    }),
  );
}

const author = (t: Inputs, who: string) =>
  t.string({ description: `${who}. The request's actor, unless given.` });
const target = (t: Inputs) => ({
  cardId: t.id({
    required: true,
    description: "The card's id, or its key. CARD_NOT_FOUND if the board has none such.",
  }),
  updatedBy: author(t, 'Who does this'),
});

defineCommand(
  'createSpec',
  'Starts a spec board.',
  (t: Inputs) => ({
    board: t.id({ description: 'An existing board, to replace its whole core instead. Its cards stay.' }),
    title: t.string({ required: true, description: 'The name of the spec.' }),
    oneLiner: t.string({ description: 'What it is, in a sentence.' }),
    goal: t.string({ description: 'What it should achieve.' }),
  }),
  commands.createSpec,
);

defineCommand(
  'updateSpecCore',
  "Sets parts of a board's core, trimmed. Absent and null both keep a part. SPEC_NOT_CREATED without a core.",
  (t: Inputs) =>
    Object.fromEntries(CORE_TEXTS.map(([name, , description]) => [name, t.string({ description })])),
  commands.updateSpecCore,
);

defineCommand(
  'createCard',
  'Adds a card to a board.',
  (t: Inputs) => ({
    title: t.string({ required: true, description: 'What it is about.' }),
    cardType: t.string({ description: `${CARD_TYPE} \`idea\`, unless given.` }),
    body: t.string({ description: 'Its text, in Markdown.' }),
    lane: t.string({ description: 'Any name. `Ideas`, unless given.' }),
    refs: t.stringList({ description: REFS }),
    createdBy: author(t, 'Who makes it'),
  }),
  commands.createCard,
);

defineCommand(
  'updateCard',
  'Sets parts of a card. Absent keeps a part, and so does null for all but the body.',
  (t: Inputs) => ({
    ...target(t),
    title: t.string({ description: 'A new title.' }),
    body: t.string({ description: 'A new body. Null clears it.' }),
    cardType: t.string({ description: CARD_TYPE }),
    refs: t.stringList({ description: `${REFS} They replace those it has.` }),
  }),
  commands.updateCard,
);

defineCommand(
  'moveCard',
  'Gives a card a lane and a place in it. No other card changes.',
  (t: Inputs) => ({
    ...target(t),
    lane: t.string({ required: true, description: 'Any name.' }),
    order: t.float({ description: `${ORDER} Last, unless given.` }),
  }),
  commands.moveCard,
);

defineCommand(
  'deleteCard',
  'Removes a card, and the links from it. Refs to it stay as text.',
  target,
  commands.deleteCard,
);

defineCommand(
  'appendTranscript',
  "Adds a chat message to a board's transcript.",
  (t: Inputs) => ({
    content: t.string({ required: true, description: 'What to say.' }),
    sender: author(t, 'Who says it'),
  }),
  commands.appendTranscript,
);

defineCommand(
  'askQuestion',
  'Puts a question on a board. QUESTION_ALREADY_PENDING while another is waiting.',
  (t: Inputs) => ({
    type: t.field({ type: QuestionType, required: true, description: 'What it takes for an answer.' }),
    question: t.string({ required: true, description: 'What to ask.' }),
    questionId: t.id({ description: 'A ULID. One is made, unless given.' }),
    default: t.boolean({ description: `For BOOLEAN. ${QUESTION_OPTIONS.default}` }),
    choices: t.stringList({ description: `For MULTIPLE_CHOICE. ${QUESTION_OPTIONS.choices}` }),
    allowMulti: t.boolean({ description: `For MULTIPLE_CHOICE. ${QUESTION_OPTIONS.allowMulti}` }),
    placeholder: t.string({ description: `For FREEFORM. ${QUESTION_OPTIONS.placeholder}` }),
    validationHint: t.string({ description: `For FREEFORM. ${QUESTION_OPTIONS.validationHint}` }),
  }),
  commands.askQuestion,
);

defineCommand(
  'answerQuestion',
  "Answers a board's waiting question, in the transcript. NO_PENDING_QUESTION if there is none.",
  (t: Inputs) => ({
    questionId: t.id({
      required: true,
      description: 'QUESTION_ID_MISMATCH if it is not the one that is waiting.',
    }),
    answer: t.string({
      required: true,
      description:
        'Yes or No, a choice, choices joined by commas, or text. INVALID_ANSWER if it does not fit.',
    }),
  }),
  commands.answerQuestion,
);

defineCommand(
  'startAgentStep',
  "Notes in a board's transcript that an agent began a step.",
  (t: Inputs) => ({
    description: t.string({ required: true, description: 'What it sets out to do.' }),
    agentId: author(t, 'Which agent'),
  }),
  commands.startAgentStep,
);

defineCommand(
  'finishAgentStep',
  "Notes in a board's transcript that an agent ended a step.",
  (t: Inputs) => ({
    diffSummary: t.string({ required: true, description: 'What it changed.' }),
    agentId: author(t, 'Which agent'),
  }),
  commands.finishAgentStep,
);

defineCommand(
  'undo',
  'Takes back the latest change to a card of a board, whoever made it. There is no redo. NOTHING_TO_UNDO if none is left.',
  () => ({}),
  commands.undo,
);
