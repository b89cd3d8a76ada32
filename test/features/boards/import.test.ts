import { readFileSync } from 'node:fs';
import { readLog } from '../../../src/cli/commands/boards/log-file.js';
import { corpus, describeCorpora, folder } from '../../support/folders.js';
import { useServer } from '../../support/server.js';
import { BOARD, cardCreated, eventOf, logOf, specCreated, ulid } from './support.js';

const api = useServer();
const LOG = logOf(specCreated('Cafe\u0301 地図'), cardCreated(1), cardCreated(2));
const [FIRST, SECOND, THIRD] = LOG.split('\n');
const load = (project, events) =>
  project.mutate(
    'importBoard',
    { events },
    'changed eventsAdded tornLine board { lastEventId export(format: JSONL) }',
  );

test.each([
  ['as it is', LOG],
  ['with no final newline', LOG.trimEnd()],
  ['with a byte-order mark, CRLF and blank lines', `\uFEFF${LOG.replaceAll('\n', '\r\n\r\n')}`],
])('a log %s comes back as it was written', async (_, events) => {
  expect(await load(await api.project(), events)).toEqual({
    changed: true,
    eventsAdded: 3,
    tornLine: null,
    board: { lastEventId: 3, export: LOG },
  });
});

test('unknown keys, gaps and text that Postgres cannot hold all survive', async () => {
  const project = await api.project();
  const odd = {
    ...eventOf(cardCreated(1, { title: '', body: 'a\0\uD800', lane: '\0', refs: ['note:\0'] }), 250),
    extra: 1,
  };
  const events = `${FIRST}\n${JSON.stringify(odd)}\n`;
  expect((await load(project, events)).board).toEqual({ lastEventId: 250, export: events });
  expect(await project.item(ulid(1), 'title body')).toEqual({ title: 'Untitled', body: 'a\uFFFD\uFFFD' });
  expect(await project.mutate('undo', { board: BOARD }, 'event { eventId }')).toEqual({
    event: { eventId: 251 },
  });
});

test.each([
  THIRD.slice(0, 1),
  THIRD.slice(0, 30),
  `${THIRD.slice(0, 30)}\n`,
  `${THIRD.slice(0, -1)}\n\n`,
  '\0\0\0',
])('a torn last line is reported, and the rest is read: %j', async (torn) => {
  expect(await load(await api.project(), `${FIRST}\n${SECOND}\n${torn}`)).toMatchObject({
    eventsAdded: 2,
    tornLine: 3,
  });
});

test.each([
  [`${SECOND.slice(0, 30)}\n${THIRD}`, 'not a whole JSON object'],
  [`${SECOND}${THIRD}\n`, 'not a whole JSON object'],
  [
    SECOND.replace('CardCreated', 'CardPainted'),
    'payload.type must be one of the 13 events of a board, but is "CardPainted"',
  ],
  [SECOND.replace('"Card 1"', '7'), 'payload.card.title must be text, but is 7'],
  [SECOND.replace(ulid(1), 'c1'), 'payload.card.card_id must be a ULID, but is "c1"'],
  [SECOND.replace('2026-03-02', '2026-02-30'), 'timestamp must be a time'],
  [SECOND.replace('"event_id":2', '"event_id":1e12'), 'event_id must be a whole number from 1'],
  [SECOND.replace(BOARD, ulid(9)), 'its spec_id is'],
  [FIRST, 'does not come after 1'],
  ['[]', 'it must be an object, but is a list'],
])('a bad line refuses the import, and nothing is stored: %#', async (rest, problem) => {
  const project = await api.project();
  expect(await project.refusal('importBoard', { events: `${FIRST}\n\n${rest}` })).toEqual({
    code: 'VALIDATION_FAILED',
    protocolCode: 'VALIDATION_FAILED',
    line: 3,
    message: expect.stringContaining(problem),
  });
  expect(await project.ask('revision boards { totalCount }')).toEqual({
    revision: 0,
    boards: { totalCount: 0 },
  });
});

test('importing again adds what is new, and refuses what disagrees', async () => {
  const project = await api.project();
  expect((await project.refusal('importBoard', { events: '\n' })).message).toContain('no events');
  await load(project, `${FIRST}\n${SECOND}\n`);
  expect(await load(project, LOG.replaceAll('":', '": '))).toMatchObject({ changed: true, eventsAdded: 1 });
  expect(await load(project, FIRST)).toMatchObject({ changed: false, eventsAdded: 0 });
  expect(await project.refusal('importBoard', { events: LOG.replace('Card 1', 'Other') })).toMatchObject({
    code: 'ALREADY_EXISTS',
    line: 2,
  });
  expect(await project.refusal('importBoard', { events: LOG.replaceAll(BOARD, ulid(9)) })).toMatchObject({
    code: 'ALREADY_EXISTS',
    key: `card:${ulid(1)}`,
  });
  expect(await project.ask('revision boards { totalCount }')).toEqual({
    revision: 2,
    boards: { totalCount: 1 },
  });
});

test('a file is read exactly, or not at all', async () => {
  const read = (bytes) => readLog(folder({ log: bytes }).path('log'));
  expect(await read(Buffer.from(`\uFEFF${LOG}`, 'utf16le'))).toBe(LOG);
  expect(await read(Buffer.from(LOG, 'utf16le').swap16())).toBe(LOG);
  expect(await read(Buffer.from(`${LOG}{"地`).subarray(0, -1))).toBe(`${LOG}{"`);
  await expect(read(Buffer.from(`${SECOND}\n"Café"\n`, 'latin1'))).rejects.toThrow(/line 2 .* not UTF-8/);
});

describeCorpora('a real log', () => {
  test('replays to its known counts, and exports equal events', async () => {
    const events = readFileSync(corpus('spec-board/barnstormer_fixture_01.jsonl'), 'utf8');
    const project = await api.project();
    expect(await load(project, events)).toMatchObject({ eventsAdded: 178, board: { export: events } });
    const { boards } = await project.ask(
      'boards(first: 10) { nodes { undoDepth pendingQuestion { question } transcript { totalCount } lanes { name cards { totalCount } } dot: export(format: DOT) } }',
    );
    expect(boards.nodes).toEqual([
      {
        undoDepth: 59,
        pendingQuestion: null,
        transcript: { totalCount: 113 },
        lanes: Object.entries({ Ideas: 15, Plan: 12, Spec: 3 }).map(([name, totalCount]) => ({
          name,
          cards: { totalCount },
        })),
        dot: expect.stringMatching(/^digraph team_knowledge_base_discord_bot \{/),
      },
    ]);
    expect(await project.keys('card')).toHaveLength(30);
    expect(await project.findings()).toEqual([]);
  });
});
