import fc from 'fast-check';
import { isUlid } from '../../../src/features/boards/events.js';
import { storedEvent } from '../../../src/features/boards/log.js';
import { checkedAnswer } from '../../../src/features/boards/questions.js';
import { replay } from '../../../src/features/boards/reducer.js';
import { anyStep, cardCreated, cardStep, play, SEEDED, specCreated, stateOf, ulid } from './support.js';

const history = fc.array(anyStep, { minLength: 10, maxLength: 60, size: 'max' });
const readBack = (entries) => entries.map(({ text }) => storedEvent(text));

test('a replay equals the live state, and changes nothing that it is given', () => {
  fc.assert(
    fc.property(history, (steps) => {
      const { start, state, entries } = play(steps);
      const events = readBack(entries);
      const given = JSON.stringify([start, events]);
      expect(replay(start, events)).toEqual(state);
      expect(JSON.stringify([start, events])).toBe(given);
    }),
    SEEDED,
  );
});

test('a snapshot and the tail equal a full replay', () => {
  fc.assert(
    fc.property(history, fc.nat(), (steps, where) => {
      const { start, entries } = play(steps);
      const events = readBack(entries);
      const cut = where % (events.length + 1);
      const snapshot = JSON.parse(JSON.stringify(replay(start, events.slice(0, cut))));
      expect(replay(snapshot, events.slice(cut))).toEqual(replay(start, events));
    }),
    SEEDED,
  );
});

test('undo restores the content and place of cards, however deep it goes', () => {
  const substance = ({ cards }) =>
    Object.fromEntries(
      Object.entries(cards).map(([id, card]) => [id, { ...card, updated_at: null, updated_by: null }]),
    );
  fc.assert(
    fc.property(history, fc.array(cardStep, { minLength: 1 }), (steps, changes) => {
      const before = play(steps).state;
      const { state, entries } = play(changes, before);
      const undone = play(
        entries.map(() => ({ name: 'undo', input: {} })),
        state,
      ).state;
      expect(substance(undone)).toEqual(substance(before));
      expect(undone.undoStack).toEqual(before.undoStack);
    }),
    SEEDED,
  );
});

test('an undone deletion keeps the times of the card, and names who deleted it', () => {
  const deleted = stateOf(cardCreated(1), { type: 'CardDeleted', card_id: ulid(1), updated_by: 'bo' });
  expect(play([{ name: 'undo', input: {} }], deleted).state.cards[ulid(1)]).toEqual({
    ...stateOf(cardCreated(1)).cards[ulid(1)],
    updated_by: 'bo',
  });
});

test('events with nothing to act on change only the last id', () => {
  const state = stateOf(
    { type: 'SpecCoreUpdated', title: 'No core' },
    { type: 'CardMoved', card_id: ulid(1), lane: 'Plan' },
    { type: 'UndoApplied' },
    { type: 'SnapshotWritten', snapshot_id: 3 },
  );
  expect(state).toEqual({ ...stateOf(), lastEventId: 4 });
});

test('null keeps a value in a log, but clears a body', () => {
  const { core, cards } = stateOf(
    specCreated('Kept'),
    { type: 'SpecCoreUpdated', title: null, risks: 'Rain' },
    cardCreated(1, { body: 'Text' }),
    { type: 'CardUpdated', card_id: ulid(1), title: null, refs: null, body: null },
  );
  expect(core).toMatchObject({ title: 'Kept', risks: 'Rain' });
  expect(cards[ulid(1)]).toMatchObject({ title: 'Card 1', refs: [] });
  expect(cards[ulid(1)].body).toBeUndefined();
});

test('the messages of steps have ULIDs of their own', () => {
  const ids = stateOf({ type: 'AgentStepStarted' }, { type: 'AgentStepFinished' }).transcript.map(
    ({ message_id }) => message_id,
  );
  expect(new Set(ids.filter(isUlid)).size).toBe(2);
});

test.each([
  ['Red, or pink', true],
  ['Blue,Red, or pink', true],
  ['Red, Blue', true],
  ['or pink', false],
  ['Blue,', false],
  ['', false],
])('choices may hold commas: %j', (answer, fits) => {
  const check = () =>
    checkedAnswer(
      { type: 'MultipleChoice', choices: ['Red', 'Red, or pink', 'Blue'], allow_multi: true },
      answer,
    );
  if (fits) expect(check()).toBe(answer);
  else expect(check).toThrow('is not an answer');
});
