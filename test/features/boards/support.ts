import fc from 'fast-check';
import * as commands from '../../../src/features/boards/commands.js';
import { entryOf } from '../../../src/features/boards/log.js';
import { replay } from '../../../src/features/boards/reducer.js';
import { EMPTY_BOARD } from '../../../src/features/boards/state.js';

export const ulid = (n) => `01JB${String(n).padStart(22, '0')}`;
export const BOARD = ulid(0);
export const SEEDED = { seed: 20261219, numRuns: 100 };

/** A board with its commands, as `board.run('createCard', { title })`. */
export async function startBoard(project, core = {}) {
  const { id } = (await project.mutate('createSpec', { title: 'Offline maps', ...core }, 'board { id }'))
    .board;
  const board = {
    id,
    run: (name, input = {}, selection = 'event { eventId }') =>
      project.mutate(name, { board: id, ...input }, selection),
    refusal: (name, input = {}) => project.refusal(name, { board: id, ...input }),
    ask: async (selection, at) => (await project.ask(`board(id: "${id}") { ${selection} }`, at)).board,
    add: async (title, rest = {}) =>
      (await board.run('createCard', { title, ...rest }, 'card { id }')).card.id,
    export: async (format) => (await board.ask(`export(format: ${format})`)).export,
  };
  return board;
}

export const eventOf = (payload, event_id) => ({
  event_id,
  spec_id: BOARD,
  timestamp: '2026-03-02T09:30:00.123456789Z',
  payload,
});
export const logOf = (...payloads) =>
  payloads.map((payload, at) => `${JSON.stringify(eventOf(payload, at + 1))}\n`).join('');
export const stateOf = (...payloads) =>
  replay(
    EMPTY_BOARD,
    payloads.map((payload, at) => entryOf(eventOf(payload, at + 1)).event),
  );
export const specCreated = (title, rest = {}) => ({
  type: 'SpecCreated',
  title,
  one_liner: 'In short',
  goal: 'The goal',
  ...rest,
});
export const cardCreated = (n, rest = {}) => ({
  type: 'CardCreated',
  card: {
    card_id: ulid(n),
    card_type: 'task',
    title: `Card ${n}`,
    lane: 'Plan',
    created_by: 'ann',
    created_at: '2026-03-02T09:30:00.9Z',
    ...rest,
  },
});

const word = fc.constantFrom('a', 'Zwei "Wörter"', '三\nlines', 'x\\y');
const lane = fc.constantFrom('Ideas', 'Plan', 'Spec', 'Later');
const some = (fields) => fc.record(fields, { requiredKeys: [] });
const step = (name, input) => fc.record({ name: fc.constant(name), input, pick: fc.nat(9) });

export const cardStep = fc.oneof(
  step('createCard', fc.record({ title: word, lane, body: word }, { requiredKeys: ['title'] })),
  step(
    'updateCard',
    some({
      title: word,
      body: fc.option(word, { freq: 2 }),
      cardType: word,
      refs: fc.array(word, { maxLength: 2 }),
      updatedBy: word,
    }),
  ),
  step(
    'moveCard',
    fc.record({ lane, order: fc.integer({ min: -8, max: 8 }).map((n) => n / 4) }, { requiredKeys: ['lane'] }),
  ),
  step('deleteCard', some({ updatedBy: word })),
);

export const anyStep = fc.oneof(
  { weight: 8, arbitrary: cardStep },
  { weight: 2, arbitrary: step('undo', some({})) },
  step('updateSpecCore', some({ title: word, risks: word })),
  step('appendTranscript', fc.record({ content: word })),
  step(
    'askQuestion',
    fc.record({ type: fc.constant('Freeform'), question: word, questionId: fc.constant(ulid(7)) }),
  ),
  step('answerQuestion', fc.record({ answer: word, questionId: fc.constant(ulid(7)) })),
  step('startAgentStep', fc.record({ description: word })),
  step('finishAgentStep', fc.record({ diffSummary: word })),
);

/** The input of a step, aimed at one of the cards if it needs one. */
export const inputOf = ({ name, input, pick }, cardIds) =>
  /^(update|move|delete)Card$/.test(name)
    ? { ...input, cardId: cardIds[pick % cardIds.length] ?? BOARD }
    : input;

/** Runs steps without a server, one event at a time. Those that the board refuses are passed over. */
export function play(steps, start = stateOf(specCreated('T'))) {
  let state = start;
  const entries = [];
  for (const each of steps) {
    const id = state.lastEventId + 1;
    const time = new Date(Date.UTC(2026, 0, 1, 0, 0, id)).toISOString();
    try {
      const payload = commands[each.name](inputOf(each, Object.keys(state.cards)), {
        state,
        actor: 'ann',
        time,
        newId: () => ulid(id),
      });
      entries.push(entryOf({ event_id: id, spec_id: BOARD, timestamp: time, payload }));
    } catch (error) {
      if (!/^(CARD_|NO|QUESTION_)/.test(error.code)) throw error;
      continue;
    }
    state = replay(state, [entries.at(-1).event]);
  }
  return { start, state, entries };
}
