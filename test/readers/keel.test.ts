import { GRAPH_CHECKS } from '../../src/model/checks/graph.js';
import { READING_CHECKS } from '../../src/model/checks/reading.js';
import { BOARD } from '../support/keel-board.js';
import { useServer } from '../support/server.js';

const api = useServer();
const READING = [...Object.keys(READING_CHECKS), ...Object.keys(GRAPH_CHECKS)];
const LOG = '.keel/stories/S1/EVIDENCE/ac-1.log';

test('a board is one lineage, from evidence to mission', async () => {
  const project = await api.project(BOARD);
  expect((await project.trace('S1/ac-1.log', 'UP')).sort()).toEqual([
    'adr:A1',
    'bearing:E1',
    'criterion:S1#1',
    'epic:E1',
    'goal:E1#GOAL-01',
    'goal:M1#MG-01',
    'mission:M1',
    'requirement:E1#FR-01',
    'requirement:V1#SRS-01',
    'scope:E1#SCOPE-01',
    'spec:E1/PRD',
    'spec:V1/SRS',
    'ticket:S1',
    'voyage:V1',
  ]);
  expect(await project.trace('E1#GOAL-02', 'DOWN')).toEqual([
    'requirement:E1#FR-02',
    'requirement:V1#SRS-02',
    'criterion:S1#2',
    'ticket:S1',
  ]);
  expect(await project.states()).toEqual({
    'E1#FR-01': 'VERIFIED',
    'E1#FR-02': 'CLAIMED',
    'V1#SRS-01': 'VERIFIED',
    'V1#SRS-02': 'CLAIMED',
    'V1#SRS-NFR-01': 'CLAIMED',
  });
  expect(await project.findings(...READING)).toMatchObject([
    { check: 'INVALID_REFERENCE', key: 'requirement:V1#SRS-NFR-01' },
  ]);
});

test('its items have their fields', async () => {
  const project = await api.project(BOARD);
  expect(await project.item('E1#FR-01', 'title ... on Requirement { priority }')).toEqual({
    title: 'Renew by `web|phone`',
    priority: 'must',
  });
  expect(await project.item('S1#1', 'title ... on Criterion { labels verify }')).toEqual({
    title: 'It renews',
    labels: ['SRS-01/AC-01'],
    verify: 'echo a, b',
  });
  expect(await project.item('ticket:S1', 'fields')).toEqual({
    fields: { scope: 'E1/V1', 'operator-signal': 'pulse', keel: { documents: ['manifest.yaml'] } },
  });
  expect(await project.item('E1#SCOPE-02', '... on Scope { inScope }')).toEqual({ inScope: false });
  expect(await project.item('K1', 'status ... on Knowledge { insight score ticket { key } }')).toEqual({
    status: 'pending',
    insight: 'Sooner helps',
    score: 0.8,
    ticket: { key: 'ticket:S1' },
  });
});

test("an epic's status follows its voyages", async () => {
  const project = await api.project(BOARD);
  const statuses = [];
  for (const status of ['draft', 'planned', 'done']) {
    await project.sync({ '.keel/epics/E1/voyages/V1/README.md': `---\nstatus: ${status}\n---\n` });
    statuses.push((await project.item('epic:E1', 'status')).status);
  }
  expect(statuses).toEqual(['draft', 'active', 'done']);
});

test.each([
  [{ [LOG]: 'oK' }, 'CHANGED', 'FAILING', 'EVIDENCE_TAMPERED'],
  [{ [LOG]: null }, 'MISSING', 'FAILING', 'EVIDENCE_TAMPERED'],
  [{ '.keel/stories/S1/manifest.yaml': null }, 'UNRECORDED', 'CLAIMED', 'UNRECORDED_EVIDENCE'],
])('after %j the evidence is %s, and what rests on it %s', async (change, integrity, state, check) => {
  const project = await api.project(BOARD);
  await project.sync(change);
  expect(await project.item('S1/ac-1.log', '... on Evidence { integrity }')).toEqual({ integrity });
  expect(await project.states()).toMatchObject({ 'V1#SRS-01': state, 'E1#FR-01': state });
  expect(await project.findings(check)).toMatchObject([{ key: 'evidence:S1/ac-1.log' }]);
});

test('a rejected story is still open work, and an unknown folder is only information', async () => {
  const project = await api.project({
    '.keel/stories/S/README.md': '---\nstatus: rejected\n---',
    '.keel/routines/r/README.md': '# R',
  });
  expect(await project.item('S', 'phase')).toEqual({ phase: 'OPEN' });
  expect(await project.findings(...READING)).toMatchObject([{ check: 'UNREAD_PATH', severity: 'INFO' }]);
});

test('ids that differ only in letter case are different items', async () => {
  const project = await api.project({
    '.keel/stories/1vzgQk000/README.md': '---\nblocked_by: [1vzgQK000]\n---',
  });
  expect(await project.findings(...READING)).toMatchObject([{ check: 'DANGLING_LINK' }]);
  expect(await project.item('1vzgQK000', 'key')).toBeNull();
});

test('a label may stand in the comment, and a recommendation needs no bullet', async () => {
  const project = await api.project(BOARD);
  const before = await project.states();
  project.replace(
    '.keel/stories/S1/README.md',
    '[SRS-01/AC-01] It renews <!--',
    'It renews <!-- [SRS-01/AC-01]',
  );
  await project.sync({
    '.keel/bearings/B2/README.md':
      '---\nid: B2\ntitle: B\nstatus: ready\ncreated_at: 2026-01-05T09:00:00\n---\n',
    '.keel/bearings/B2/SURVEY.md': '# Survey\n',
    '.keel/bearings/B2/ASSESSMENT.md': '## Recommendation\n\n[x] Proceed\n[ ] Park\n',
  });
  expect(await project.states()).toEqual(before);
  expect(await project.item('criterion:S1#1', 'fields')).toMatchObject({
    fields: { labels: ['SRS-01/AC-01'], verify: 'echo a, b' },
  });
  expect((await project.findings('INCOMPLETE_BEARING')).filter(({ key }) => key === 'bearing:B2')).toEqual(
    [],
  );
});
