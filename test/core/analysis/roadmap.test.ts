import { useServer } from '../../support/server.js';

const api = useServer();
const due = (day) => ({ fields: { due: `2026-${day}` } });
const roadmap = async (project, today) =>
  (
    await project.all(
      `roadmap(today: "2026-${today}")`,
      'milestone { name } state done total daysLeft risks blockers { nodes { key } }',
    )
  ).map((each) => ({
    ...each,
    name: each.milestone.name,
    blockers: each.blockers.nodes.map(({ key }) => key),
  }));

test('milestones come in dependency order, with their progress, state and blockers', async () => {
  const project = await api.project();
  await project.build(
    {
      'milestone:z': due('01-31'),
      'milestone:b': due('03-31'),
      'milestone:a': due('06-30'),
      'milestone:undated': {},
      'ticket:done': { status: 'done' },
      'ticket:open': {},
      'ticket:cut': { status: 'cancelled' },
      'ticket:outside': {},
      'ticket:later': {},
    },
    [
      'b depends_on z',
      'a depends_on b',
      'z includes done',
      'b includes done',
      'b includes open',
      'b includes cut',
      'open depends_on outside',
      'a includes later',
    ],
  );
  expect(await roadmap(project, '03-16')).toMatchObject([
    { name: 'z', state: 'DONE', done: 1, total: 1, blockers: [] },
    {
      name: 'b',
      state: 'ON_TRACK',
      done: 1,
      total: 2,
      daysLeft: 15,
      blockers: ['ticket:open', 'ticket:outside'],
    },
    { name: 'a', state: 'ON_TRACK', blockers: ['milestone:b', 'ticket:later'] },
    { name: 'undated', state: 'ON_TRACK', total: 0, daysLeft: null },
  ]);
  const states = async (today) => (await roadmap(project, today)).slice(1, 3).map(({ state }) => state);
  expect([await states('03-17'), await states('03-31'), await states('04-01')]).toEqual([
    ['AT_RISK', 'AT_RISK'],
    ['AT_RISK', 'AT_RISK'],
    ['OVERDUE', 'AT_RISK'],
  ]);
});

test('a failing test, dates out of order and a cycle are each a risk', async () => {
  const project = await api.project();
  await project.build(
    {
      'milestone:first': due('09-01'),
      'milestone:second': due('08-01'),
      'milestone:x': {},
      'milestone:y': {},
      'milestone:tested': {},
      'ticket:t': {},
      'test:t.js': {},
    },
    ['second depends_on first', 'x depends_on y', 'y depends_on x', 'tested includes t', 't.js verifies t'],
  );
  await project.mutate('recordTestRun', { test: 't.js', passed: false });
  expect((await roadmap(project, '01-01')).map(({ name, risks }) => [name, ...risks])).toEqual([
    ['first'],
    ['second', 'milestone:first comes first, but is due later'],
    ['tested', 'test:t.js is failing'],
    ['x', 'it and milestone:y wait for each other'],
    ['y', 'it and milestone:x wait for each other'],
  ]);
});

test('a milestone within another counts by its contents, not by its status', async () => {
  const project = await api.project();
  await project.build(
    {
      'milestone:a': {},
      'milestone:b': {},
      'milestone:finished': {},
      'milestone:said': { status: 'done' },
      'ticket:done': { status: 'done' },
      'ticket:open': {},
    },
    ['a includes finished', 'finished includes done', 'b includes said', 'said includes open'],
  );
  expect((await roadmap(project, '01-01')).map(({ name, done }) => `${name} ${done}`)).toEqual([
    'finished 1',
    'a 1',
    'said 0',
    'b 0',
  ]);
});
