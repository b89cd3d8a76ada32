import fc from 'fast-check';
import { HEALTHY, STORY, VOYAGE } from '../../support/keel-board.js';
import { useServer } from '../../support/server.js';
import { trkIn } from './command.js';

const api = useServer();
const runIn = (repo) => (command) =>
  trkIn(
    api,
    repo,
    ...command
      .replace(/ --project \S+/, '')
      .split(' ')
      .slice(1),
  );

describe('a status that is set past a closed gate', () => {
  async function unticked() {
    const project = await api.project();
    await project.build({ 'ticket:T': { status: 'todo' }, 'criterion:c': { fields: { checked: false } } }, [
      'c part_of T',
    ]);
    return project;
  }

  test('is a finding until the cause is put right, or the status is taken back', async () => {
    const project = await unticked();
    const after = async (input) => {
      await project.mutate('updateItem', input);
      return (await project.findings('GATE_SKIPPED')).map(({ message }) => message);
    };
    const skipped = ['ticket:T was set to done past a closed gate: criterion:c is not ticked.'];
    expect(await after({ key: 'T', status: 'in progress' })).toEqual([]);
    expect(await after({ key: 'T', status: 'done' })).toEqual(skipped);
    expect(await after({ key: 'T', title: 'Renamed' })).toEqual(skipped);
    expect(await after({ key: 'T', status: 'todo' })).toEqual([]);
    expect(await after({ key: 'T', status: 'done' })).toEqual(skipped);
    expect(await after({ key: 'c', fields: { checked: true } })).toEqual([]);
  });

  test('is refused in a project that enforces its gates, however it is spelled', async () => {
    const project = await unticked();
    await api.data(
      `mutation { updateProject(input: { slug: "${project.slug}", enforceGates: true }) { slug } }`,
    );
    for (const change of [{ status: 'done' }, { status: 'shipped' }, { phase: 'DONE' }]) {
      expect(await project.refusal('updateItem', { key: 'T', ...change })).toMatchObject({
        code: 'GATE_FAILED',
        reasons: [{ check: 'UNTICKED_CRITERION' }],
      });
    }
    await project.mutate('updateItem', { key: 'c', fields: { checked: true } });
    await project.mutate('updateItem', { key: 'T', status: 'done' });
    expect(await project.ask('enforceGates item(key: "T") { stage }')).toEqual({
      enforceGates: true,
      item: { stage: 'done' },
    });
  });
});

test.each([
  ['adr', 'accept', []],
  ['adr', 'accept', ['--keel']],
  ['bearing', 'survey', ['--keel']],
  ['bearing', 'lay', ['--keel']],
])('`%s %s` refuses an untouched scaffold, after `trk init` %j', async (noun, action, options) => {
  const repo = await api.project();
  await trkIn(api, repo, 'init', ...options);
  await repo.sync();
  const { name, paths, step } = await trkIn(api, repo, noun, 'new', 'Something');
  expect(step).toBe(`trk ${noun} show ${name}`);
  expect(await trkIn(api, repo, noun, action, name)).toMatchObject({
    status: 1,
    reasons: [{ check: 'PLACEHOLDER' }],
  });
  for (const path of paths) repo.write({ [path]: repo.read(path).replaceAll('TODO: ', '') });
  expect(await trkIn(api, repo, noun, action, name)).toMatchObject({ status: 0 });
});

test('every step that guidance prints succeeds as printed, at every stage of every lifecycle', async () => {
  const stage = (...stages) => fc.constantFrom(...stages);
  const board = fc.record({
    story: stage('icebox', 'backlog', 'in-progress', 'needs-human-verification', 'rejected', 'done'),
    voyage: stage('draft', 'planned', 'in-progress', 'done'),
    bearing: stage('exploring', 'evaluating', 'ready', 'laid', 'parked'),
    adr: stage('proposed', 'accepted'),
    ticket: stage('todo', 'in progress', 'in review', 'reopened', 'on hold'),
    text: stage('Written.', 'Written.', 'TODO: write this.'),
    box: stage('[x]', '[x]', '[ ]'),
  });
  const UNTOUCHED = {
    story: 'backlog',
    voyage: 'planned',
    bearing: 'exploring',
    adr: 'proposed',
    ticket: 'todo',
    text: 'TODO: write this.',
    box: '[x]',
  };
  const taken = new Set();
  await fc.assert(
    fc.asyncProperty(board, async ({ story, voyage, bearing, adr, ticket, text, box }) => {
      const restated = (path, status) => ({
        [path]: HEALTHY[path].replace(/status: \w+/, `status: ${status}`).replace('[x]', box),
      });
      const brief = ['Hypothesis', 'Problem Space', 'Success Criteria', 'Open Questions'].map(
        (title) => `## ${title}\n\n${text}`,
      );
      const repo = await api.project({
        ...HEALTHY,
        ...restated(`${STORY}/README.md`, story),
        ...restated(`${VOYAGE}/README.md`, voyage),
        '.keel/bearings/B1/README.md': `---\nid: B1\ntitle: Idea\nstatus: ${bearing}\n---`,
        '.keel/bearings/B1/BRIEF.md': brief.join('\n\n'),
        'docs/decisions/0001-a.md': `---\nstatus: ${adr}\n---\n# A\n\n${text}`,
        'docs/tickets/N.md': `---\nstatus: ${ticket}\n---\n## Acceptance Criteria\n\n- ${box} Works <!-- verify: manual -->`,
      });
      await repo.build(
        {
          'ticket:api': { status: ticket },
          'criterion:c': { fields: { checked: box === '[x]', verify: 'true' } },
        },
        ['criterion:c part_of ticket:api'],
      );
      const STEPS = 'guidance { nextStep { command } recoveryStep { command } }';
      const commandOf = ({ guidance }) => (guidance?.nextStep ?? guidance?.recoveryStep)?.command;
      const firstSteps = [
        ...['adr:0001', 'bearing:B1', 'ticket:api', 'ticket:N', 'ticket:S1', 'voyage:V1', 'epic:E1'].map(
          (key) => () => repo.item(key, STEPS),
        ),
        ...['HUMAN', 'AGENT'].map(
          (queue) => async () => (await repo.ask(`next(queue: ${queue}) { ${STEPS} }`)).next,
        ),
        async () => (await repo.item('ticket:S1', `action(name: "accept") { ${STEPS} }`)).action,
      ];
      for (const first of firstSteps) {
        for (let command = commandOf(await first()), left = 5; command && left > 0; left--) {
          const { status, step } = await runIn(repo)(command);
          expect({ command, status }).toEqual({ command, status: 0 });
          taken.add(
            command.split(' ').slice(1, 3).join(' ') + (command.includes('--human') ? ' --human' : ''),
          );
          command = step === command ? undefined : step;
        }
      }
    }),
    { seed: 3, numRuns: 14, examples: [[{ ...UNTOUCHED, text: 'Written.' }], [UNTOUCHED]] },
  );
  expect([...taken].sort()).toEqual(
    expect.arrayContaining([
      'adr accept',
      'adr show',
      'bearing survey',
      'story start',
      'story submit',
      'story reflect',
      'verify run',
      'story accept --human',
    ]),
  );
});

test('a claim expires, and another agent then takes the ticket over', async () => {
  const project = await api.project();
  await project.build({ 'ticket:T': { status: 'todo' } });
  const claim = async (agent, leaseMinutes) =>
    (await project.mutate('claimWork', { agent, leaseMinutes }, 'next { item { key } }')).next.item?.key;
  expect([await claim('first'), await claim('second')]).toEqual(['ticket:T', undefined]);
  const tomorrow = new Date(Date.now() + 25 * 3_600_000).toISOString();
  expect(await project.item('T', `... on Ticket { claimedBy later: claimedBy(now: "${tomorrow}") }`)).toEqual(
    { claimedBy: 'first', later: null },
  );
  await claim('first', 1e-6);
  expect([await claim('second'), await claim('first')]).toEqual(['ticket:T', undefined]);
});
