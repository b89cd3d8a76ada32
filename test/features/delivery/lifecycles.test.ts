import fc from 'fast-check';
import { HEALTHY } from '../../support/keel-board.js';
import { useServer } from '../../support/server.js';

const api = useServer();
const move = (project, key, action, more) =>
  project.mutate('transitionItem', { key, action, ...more }, 'item { status phase fields }');
const stages = async (project) =>
  Object.fromEntries(
    (await project.all('items', 'name stage')).flatMap(({ name, stage }) => (stage ? [[name, stage]] : [])),
  );

/** An epic with one voyage: A is proved by a command, and B by a person. */
async function plan() {
  const project = await api.project();
  await project.build(
    {
      'epic:E': { status: 'draft' },
      'voyage:V': { status: 'draft' },
      'requirement:R1': {},
      'requirement:R2': {},
      'ticket:A': { status: 'icebox' },
      'ticket:B': { status: 'icebox' },
      'criterion:a': { fields: { checked: false, verify: 'npm test' } },
      'criterion:b': { fields: { checked: true, verify: 'manual' } },
    },
    [
      'voyage:V part_of epic:E',
      'requirement:R1 part_of voyage:V',
      'requirement:R2 part_of voyage:V',
      'voyage:V includes ticket:A',
      'voyage:V includes ticket:B',
      'criterion:a part_of ticket:A',
      'criterion:b part_of ticket:B',
      'criterion:a implements requirement:R1',
      'criterion:b implements requirement:R2',
    ],
  );
  return project;
}

test('a refusal gives every reason, as the item lists them, and changes nothing', async () => {
  const project = await plan();
  await move(project, 'V', 'plan');
  await move(project, 'ticket:A', 'start');
  const before = await project.ask('revision');
  const refusal = await project.refusal('transitionItem', { key: 'ticket:A', action: 'submit' });
  expect(refusal).toMatchObject({
    code: 'GATE_FAILED',
    reasons: [{ check: 'UNTICKED_CRITERION' }, { check: 'PROOF_NOT_RUN' }],
  });
  expect(refusal.guidance).toEqual({
    recoveryStep: { command: `trk audit ticket:A --project ${project.slug}` },
  });
  expect(await project.ask('revision')).toEqual(before);
  const { actions } = await project.item('ticket:A', 'actions { name open reasons { check } }');
  expect(actions.filter(({ open }) => open)).toMatchObject([{ name: 'ice' }]);
  expect(actions.find(({ name }) => name === 'submit').reasons).toEqual(
    refusal.reasons.map(({ check }) => ({ check })),
  );
});

test('the last story completes its voyage and epic, and a proof counts only for the command that gave it', async () => {
  const project = await plan();
  await move(project, 'V', 'plan');
  for (const key of ['ticket:A', 'ticket:B']) await move(project, key, 'start');
  await project.mutate('recordProof', { criterion: 'criterion:a', passed: true });
  await project.mutate('updateItem', { key: 'criterion:a', fields: { checked: true, verify: 'true' } });
  expect(await project.refusal('transitionItem', { key: 'ticket:A', action: 'submit' })).toMatchObject({
    reasons: [{ check: 'PROOF_NOT_RUN' }],
  });
  await project.mutate('recordProof', { criterion: 'criterion:a', passed: true });
  await move(project, 'ticket:A', 'submit');
  await move(project, 'ticket:B', 'submit');
  expect(await stages(project)).toEqual({
    E: 'active',
    V: 'in-progress',
    A: 'done',
    B: 'needs-human-verification',
  });
  expect((await move(project, 'ticket:B', 'reject', { reason: 'Slow' })).item).toMatchObject({
    phase: 'OPEN',
    fields: { rejection_reason: 'Slow' },
  });
  for (const action of ['start', 'submit']) await move(project, 'ticket:B', action);
  await move(project, 'ticket:B', 'accept', { human: true });
  expect(await stages(project)).toEqual({ E: 'done', V: 'done', A: 'done', B: 'done' });
  expect(await project.states()).toEqual({ R1: 'VERIFIED', R2: 'VERIFIED' });
});

test('an ADR is proposed, accepted and superseded by one that is accepted', async () => {
  const project = await api.project();
  for (const title of ['Poll', 'Push']) await project.mutate('proposeAdr', { title });
  await move(project, 'adr:1', 'accept');
  const early = await project.refusal('transitionItem', {
    key: 'adr:1',
    action: 'supersede',
    successor: '2',
  });
  expect(early.guidance.recoveryStep.command).toBe(`trk adr accept 0002 --project ${project.slug}`);
  await move(project, 'adr:2', 'accept');
  await move(project, 'adr:1', 'supersede', { successor: '2' });
  expect(await project.links()).toEqual(['adr:0002 supersedes adr:0001']);
  expect(
    await project.refusal('transitionItem', { key: 'adr:2', action: 'deprecate', reason: ' ' }),
  ).toMatchObject({ reasons: [{ check: 'MISSING_INPUT' }] });
  expect(await stages(project)).toEqual({ '0001': 'superseded', '0002': 'accepted' });
});

test('a bearing has a score in each mode, and is laid as an epic', async () => {
  const project = await api.project();
  await project.build({
    'bearing:B': { fields: { impact: 4, confidence: 3, effort: 2, risk: 3 } },
    'bearing:C': { fields: { impact: 9 } },
  });
  const scores = '... on Bearing { usual: score { value missing } growth: score(mode: GROWTH) { value } }';
  expect(await project.item('B', scores)).toEqual({
    usual: { value: 18 / 5.5, missing: [] },
    growth: { value: 12 },
  });
  expect((await project.item('C', scores)).usual).toEqual({
    value: null,
    missing: ['impact', 'confidence', 'effort', 'risk'],
  });
  await move(project, 'B', 'lay');
  expect(await project.links()).toEqual(['epic:B serves bearing:B']);
});

test("a file's item, an unknown action and a kind with no lifecycle are refused", async () => {
  const project = await api.project(HEALTHY);
  await project.build({ 'note:N': {}, 'ticket:T': {} });
  expect(await project.refusal('transitionItem', { key: 'S1', action: 'start' })).toMatchObject({
    code: 'SOURCE_OWNED',
  });
  expect((await project.refusal('transitionItem', { key: 'T', action: 'lay' })).message).toContain(
    'start, submit',
  );
  expect((await project.refusal('transitionItem', { key: 'N', action: 'start' })).message).toContain(
    'no lifecycle',
  );
});

test('random actions never reach a state that the gates forbid', async () => {
  const step = (weight, ...steps) => ({ weight, arbitrary: fc.constantFrom(...steps) });
  const on = (keys, actions) => keys.flatMap((key) => actions.map((action) => ({ key, action })));
  const tickets = ['ticket:A', 'ticket:B'];
  const anyStep = fc.oneof(
    step(9, ...on(tickets, ['start', 'submit']), { key: 'ticket:B', action: 'accept', human: true }),
    step(2, ...on(tickets, ['accept', 'ice', 'thaw']), { key: 'ticket:B', action: 'reject', reason: 'No' }),
    step(3, ...on(['voyage:V'], ['plan', 'start', 'done']), ...on(['epic:E'], ['done', 'reopen'])),
    step(
      4,
      { ticked: true },
      { ticked: true },
      { ticked: false },
      { passed: true },
      { passed: true },
      { passed: false },
    ),
  );
  const reached = new Set();
  const property = fc.asyncProperty(fc.array(anyStep, { minLength: 45, maxLength: 45 }), async (steps) => {
    const project = await plan();
    const facts = { ticked: false, passed: false };
    let before = await stages(project);
    for (const each of steps) {
      if (!each.action) {
        Object.assign(facts, each);
        if ('ticked' in each)
          await project.mutate('updateItem', { key: 'criterion:a', fields: { checked: each.ticked } });
        else await project.mutate('recordProof', { criterion: 'criterion:a', ...each });
        continue;
      }
      const { errors } = await api.send(
        'mutation ($input: TransitionItemInput!) { transitionItem(input: $input) { revision } }',
        { input: { project: project.slug, ...each } },
      );
      const after = await stages(project);
      const { E, V, A, B } = after;
      if (errors) expect([errors[0].extensions.code, after]).toEqual(['GATE_FAILED', before]);
      if (A === 'done' && before.A !== 'done')
        expect([before.A, facts]).toEqual(['in-progress', { ticked: true, passed: true }]);
      if (B === 'done' && before.B !== 'done')
        expect([before.B, each.human]).toEqual(['needs-human-verification', true]);
      for (const name of ['A', 'B', 'V']) if (before[name] === 'done') expect(after[name]).toBe('done');
      if (V === 'draft' || V === 'planned')
        expect([A, B].filter((stage) => stage !== 'icebox' && stage !== 'backlog')).toEqual([]);
      expect(V === 'done').toBe(A === 'done' && B === 'done');
      if (E === 'done') expect(V).toBe('done');
      for (const entry of Object.entries((before = after))) reached.add(entry.join(' '));
    }
  });
  await fc.assert(property, { seed: 5, numRuns: 10, endOnFailure: true });
  expect([...reached]).toEqual(expect.arrayContaining(['A done', 'B done', 'E done']));
});
