import { EXAMPLE } from '../../support/folders.js';
import { keysOf, useServer } from '../../support/server.js';

const api = useServer();
let atlas;
beforeAll(async () => (atlas = await api.project(EXAMPLE)));
const triage = async (text, paths = []) =>
  (
    await atlas.ask(
      `triage(text: ${JSON.stringify(text)}, paths: ${JSON.stringify(paths)}) { mode reading { key } steps { name instruction items { key } } }`,
    )
  ).triage;

test.each([
  ['What is a lease?', [], 'RESEARCH'],
  ['Can you explain the catalog', [], 'RESEARCH'],
  ['Why do retries back off?', [], 'ARCHAEOLOGY'],
  ['Who decided to hash artifacts?', [], 'ARCHAEOLOGY'],
  ['Fix a typo', ['README.md'], 'TRIVIAL'],
  ['Remove unused imports', [], 'TRIVIAL'],
  ['Fix a typo', ['a', 'b', 'c'], 'NON_TRIVIAL'],
  ['Fix a typo', ['docs/decisions/0005-back-off-exponentially.md'], 'NON_TRIVIAL'],
  ['Fix a typo and replace the queue', [], 'NON_TRIVIAL'],
  ['Remove formatting of dates and drop the users table', [], 'NON_TRIVIAL'],
  ['Add date formatting', [], 'NON_TRIVIAL'],
  ['Could you add a time slider?', [], 'NON_TRIVIAL'],
  ['Jobs are lost on restart', [], 'NON_TRIVIAL'],
])('%j on %j is %s', async (text, paths, mode) => {
  expect((await triage(text, paths)).mode).toBe(mode);
});

test('a question of why is given the decisions, old and new', async () => {
  expect(keysOf((await triage('Why is this so?', ['src/queue/retry.js'])).reading).sort()).toEqual([
    'adr:0002',
    'adr:0005',
    'ticket:T-014',
  ]);
});

test('work that is not trivial gets five steps, with what was found for each', async () => {
  const { steps } = await triage('Build legends');
  expect(steps.map(({ name, items }) => [name, ...keysOf(items)])).toEqual([
    ['INTAKE', 'requirement:layer-spec#legends', 'spec:layer-spec'],
    ['CONSTRAIN', 'adr:0003', 'principle:declarative', 'principle:agents'],
    ['SCOPE', 'ticket:T-015'],
    ['EXECUTE'],
    ['RECONCILE', 'spec:layer-spec'],
  ]);
  expect((await triage('Add billing')).steps[0]).toMatchObject({
    items: [],
    instruction: expect.stringContaining('Write one'),
  });
});

test("a ticket's context packet has all that it needs", async () => {
  const lists = ['requirements', 'decisions', 'principles', 'code', 'tests', 'waitingFor'];
  const packet = async (key) => {
    const { context } = await atlas.item(
      key,
      `... on Ticket { context { ${lists.map((name) => `${name} { name }`)} toReconcile { message } } }`,
    );
    return Object.fromEntries(
      Object.entries(context).map(([name, list]) => [name, list.map((each) => each.name ?? each.message)]),
    );
  };
  expect(await packet('T-014')).toEqual({
    requirements: ['queue-system#backoff', 'queue-system#dead-letters', 'queue-system#retry'],
    decisions: ['0005'],
    principles: ['agents', 'declarative', 'local-first'],
    code: ['src/queue/retry.js'],
    tests: ['test/retry.test.js'],
    waitingFor: [],
    toReconcile: [expect.stringContaining('max_attempts is 3')],
  });
  expect(await packet('T-018')).toMatchObject({
    waitingFor: ['T-017'],
    toReconcile: [
      expect.stringContaining('not ticked'),
      expect.stringContaining('No code'),
      expect.stringContaining('No test'),
    ],
  });
});
