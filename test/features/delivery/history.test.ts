import { readFileSync } from 'node:fs';
import { corpus, describeCorpora } from '../../support/folders.js';
import { useServer } from '../../support/server.js';
import { trkIn } from './command.js';

const api = useServer();
const NOW = 'now: "2026-03-11T12:00:00Z"';

test('weeks start on Monday, and the ETA follows from the recent rate', async () => {
  const done = (started_at, completed_at, submitted_at) => ({
    status: 'done',
    fields: { started_at, completed_at, submitted_at },
  });
  const project = await api.project();
  await project.build(
    {
      'epic:E': {},
      'ticket:open': {},
      'ticket:undated': { status: 'done' },
      'ticket:sunday': done('2026-03-08T20:59:59', '2026-03-08T23:59:59'),
      'ticket:monday': done('2026-03-08T22:00:00', '2026-03-09T00:00:00'),
      'ticket:reviewed': done('2026-03-10T00:00:00', '2026-03-10T10:00:00', '2026-03-10T06:00:00'),
      'ticket:later': done('2026-03-12T00:00:00', '2026-03-12T01:00:00'),
    },
    ['epic:E includes ticket:open'],
  );
  const { throughput } = await project.ask(
    `throughput(${NOW}, weeks: 3) { storiesPerWeek undatedStories storySparkline weeks { start stories minCycleHours medianCycleHours maxCycleHours medianAcceptanceHours } }`,
  );
  expect({ ...throughput, weeks: throughput.weeks.map(Object.values) }).toEqual({
    storiesPerWeek: 1.5,
    undatedStories: 1,
    storySparkline: '▁▅█',
    weeks: [
      ['2026-03-09', 2, 2, 4, 6, 4],
      ['2026-03-02', 1, 3, 3, 3, null],
      ['2026-02-23', 0, null, null, null, null],
    ],
  });
  expect(
    await project.item(
      'E',
      `... on Epic { etaWeeks(${NOW}) stalled: etaWeeks(now: "2026-06-01T00:00:00Z") }`,
    ),
  ).toEqual({ etaWeeks: 1 / 1.5, stalled: null });
});

test('pending knowledge is ranked for a ticket, and rising scores make a pattern', async () => {
  const unit = (title, scope, day, more) => ({
    title,
    fields: { scope, observed_at: `2026-03-${day}T12:00:00`, category: 'Tests', ...more },
  });
  const project = await api.project();
  await project.build(
    {
      'epic:E': {},
      'voyage:V': {},
      'ticket:T': {},
      'knowledge:near': unit('Seed the clock', 'E/V', '11', { score: 0.9, confidence: 1 }),
      'knowledge:copy': unit('Seed the clock!', 'E/V', '11', {
        score: 0.9,
        linked_knowledge_ids: 'near',
        category: 'Copies',
      }),
      'knowledge:epic': unit('Name the cause', 'E/W', '11', { score: 0.6 }),
      'knowledge:applied': unit('Lock the row', 'E/W', '09', { score: 0.5, applied: 'yes' }),
      'knowledge:far': unit('Quote the word', 'F/X', '01'),
    },
    ['voyage:V part_of epic:E', 'voyage:V includes ticket:T'],
  );
  expect(
    (await project.item('T', `... on Ticket { knowledge(${NOW}) { knowledge { name } relevance } }`))
      .knowledge,
  ).toEqual([
    { knowledge: { name: 'near' }, relevance: expect.closeTo(1) },
    { knowledge: { name: 'epic' }, relevance: expect.closeTo(0.8025, 4) },
  ]);
  expect(
    (await project.item('T', `... on Ticket { context { knowledge(${NOW}) { knowledge { name } } } }`))
      .context.knowledge,
  ).toEqual([{ knowledge: { name: 'near' } }, { knowledge: { name: 'epic' } }]);
  expect(
    (await project.ask(`learning { pending { totalCount } risingPatterns(${NOW}) { theme rise } }`)).learning,
  ).toEqual({
    pending: { totalCount: 4 },
    risingPatterns: [{ theme: 'category:tests', rise: expect.closeTo(0.5) }],
  });
});

describeCorpora("Keel's own board", () => {
  let keel;
  beforeAll(async () => (keel = await api.project(corpus('keel'))));

  test('completed 5, 46 and 75 stories in its three weeks', async () => {
    const { weeks } = await trkIn(api, keel, 'throughput', '--now', '2026-03-08', '--weeks', '4');
    expect(weeks.map(({ start, stories }) => `${start} ${stories}`)).toEqual([
      '2026-03-02 75',
      '2026-02-23 46',
      '2026-02-16 5',
      '2026-02-09 0',
    ]);
  });

  test('has 47 requirements with no criterion', async () => {
    expect((await trkIn(api, keel, 'gaps')).requirementsWithoutCriterion).toHaveLength(47);
  });

  test('shows one changed byte of evidence', async () => {
    const log = '.keel/stories/1vyGZEO8S/EVIDENCE/ac-1.log';
    const bytes = readFileSync(keel.path(log));
    bytes[bytes.length - 5] ^= 1;
    keel.write({ [log]: bytes });
    const { findings } = await trkIn(api, keel, 'doctor', '--fix');
    expect(findings.filter(({ check }) => check === 'EVIDENCE_TAMPERED')).toMatchObject([
      { key: 'evidence:1vyGZEO8S/ac-1.log' },
    ]);
    expect((await keel.states())['1vyFiQPoH#SRS-02']).toBe('FAILING');
  });
});
