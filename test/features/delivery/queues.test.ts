import { EXAMPLE } from '../../support/folders.js';
import { keysOf, useServer } from '../../support/server.js';

const api = useServer();
const many = (count, status, prefix = 'T') =>
  Object.fromEntries(Array.from({ length: count }, (_, at) => [`ticket:${prefix}${at}`, { status }]));
const nextOf = async (project, queue, more = '') => {
  const { next } = await project.ask(
    `next(queue: ${queue} ${more}) { decision item { name } guidance { nextStep { command } recoveryStep { command } } }`,
  );
  const { nextStep, recoveryStep } = next.guidance ?? {};
  return [
    next.decision,
    next.item?.name,
    (nextStep?.command ?? (recoveryStep && `recover: ${recoveryStep.command}`))?.replace(/ --project.*/, ''),
  ];
};
const claim = async (project, agent) =>
  (await project.mutate('claimWork', { agent }, 'next { item { key status } }')).next.item;

test('the human queue takes the first that fits, and never implementation', async () => {
  const project = await api.project();
  const waiting = 'needs-human-verification';
  const additions = [
    [{ 'ticket:W': { status: 'todo' } }, ['EMPTY', undefined, undefined]],
    [{ 'epic:E': {} }, ['NEEDS_PLANNING', 'E', 'trk voyage new --epic E']],
    [{ 'voyage:V': {} }, ['NEEDS_STORIES', 'V', 'trk story new --voyage V']],
    [{ "bearing:it's; ls": {} }, ['RESEARCH', "it's; ls", "trk play 'it'\\''s; ls' --suggest"]],
    [many(4, waiting), ['ACCEPT', 'T0', 'trk story accept T0']],
    [{ 'adr:1': { status: 'proposed' } }, ['DECISION', '1', 'trk adr accept 1']],
    [many(1, waiting, 'U'), ['BLOCKED', 'T0', 'recover: trk story accept T0']],
  ];
  for (const [items, expected] of additions) {
    await project.build(items);
    expect(await nextOf(project, 'HUMAN')).toEqual(expected);
    expect(await nextOf(project, 'AGENT')).toEqual(['WORK', 'W', 'trk story start W']);
  }
});

test.each([
  [0, 'STARVED'],
  [4, 'ATTENTION'],
  [5, 'HUMAN_BLOCKED'],
  [20, 'HUMAN_BLOCKED'],
  [21, 'FLOW_BLOCKED'],
])('with %i to verify the flow is %s', async (count, state) => {
  const project = await api.project();
  await project.build(many(count, 'in review'));
  expect(await project.ask('flow { state }')).toEqual({ flow: { state } });
});

test('earlier rows, named dependencies and roles decide what is ready', async () => {
  const project = await api.project();
  await project.build(
    {
      'epic:E': { status: 'active' },
      'voyage:V': { status: 'planned' },
      'requirement:R1': {},
      'requirement:R2': {},
      'ticket:A': {},
      'ticket:B': { fields: { role: 'engineer/backend:sql' } },
      'ticket:C': {},
      'ticket:D': {},
      'ticket:L': {},
    },
    [
      'voyage:V part_of epic:E',
      'requirement:R1 part_of voyage:V',
      'requirement:R2 part_of voyage:V',
      ...[...'ABCD'].map((name) => `voyage:V includes ticket:${name}`),
      'ticket:A implements requirement:R2',
      'ticket:B implements requirement:R1',
      'ticket:C implements requirement:R1',
      'ticket:D depends_on ticket:C',
    ],
  );
  expect((await nextOf(project, 'AGENT', 'role: "engineer/backend:go,sql@senior"'))[1]).toBe('B');
  expect((await nextOf(project, 'AGENT', 'role: "engineer/backend"'))[1]).toBe('C');
  expect((await project.askError('next(queue: AGENT, role: "a b") { decision }')).code).toBe(
    'VALIDATION_FAILED',
  );
  const { parallelWork, capacity } = await project.ask(
    'parallelWork { nodes { key } } capacity { nodes { epic { name } charge ready blocked } }',
  );
  expect(keysOf(parallelWork)).toEqual(['ticket:B', 'ticket:C']);
  expect(capacity.nodes).toEqual([
    { epic: { name: 'E' }, charge: 'TRICKLE', ready: 2, blocked: 2 },
    { epic: null, charge: 'TRICKLE', ready: 1, blocked: 0 },
  ]);
});

test('agents that claim at once never get the same ticket, whoever owns it', async () => {
  const project = await api.project({ 'docs/tickets/F1.md': '# One', 'docs/tickets/F2.md': '# Two' });
  await project.build(many(6, 'todo'));
  const claimed = await Promise.all(Array.from({ length: 12 }, (_, at) => claim(project, `agent-${at}`)));
  const held = claimed.filter(Boolean);
  expect(keysOf(held).sort()).toEqual(['ticket:F1', 'ticket:F2', ...Object.keys(many(6))]);
  expect(held.filter(({ status }) => status === 'in-progress')).toHaveLength(6);
  const holder = claimed.findIndex(Boolean);
  expect(await claim(project, `agent-${holder}`)).toEqual(claimed[holder]);
  expect((await nextOf(project, 'AGENT'))[0]).toBe('EMPTY');
  await project.mutate('releaseTicket', { key: 'T3' });
  expect((await claim(project, 'late')).key).toBe('ticket:T3');
});

test('a subscription follows the queues, and nothing else', async () => {
  const project = await api.project();
  const flow = api.subscribe(
    `subscription { flowChanged(project: "${project.slug}") { state inProgress { totalCount } } }`,
  );
  expect(await flow.next()).toEqual({ state: 'STARVED', inProgress: { totalCount: 0 } });
  await project.build({ 'note:N': {} });
  await project.build(many(1, 'todo'));
  await claim(project, 'agent');
  expect((await flow.take(2)).map(({ state, inProgress }) => [state, inProgress.totalCount])).toEqual([
    ['HEALTHY', 0],
    ['HEALTHY', 1],
  ]);
});

test("the example's own tickets are in the agent queue, and it has no doctor's findings", async () => {
  const project = await api.project(EXAMPLE);
  expect(await nextOf(project, 'AGENT')).toEqual([
    'WORK',
    expect.any(String),
    expect.stringMatching(/^trk audit ticket:T-/),
  ]);
  expect(await project.all('doctor', 'message')).toEqual([]);
});
