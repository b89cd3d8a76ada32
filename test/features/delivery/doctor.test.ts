import { EPIC, HEALTHY, STORY, VOYAGE } from '../../support/keel-board.js';
import { useServer } from '../../support/server.js';
import { trkIn } from './command.js';

const api = useServer();
const [README, PRD, SRS, PLAN] = [
  `${STORY}/README.md`,
  `${EPIC}/PRD.md`,
  `${VOYAGE}/SRS.md`,
  `${VOYAGE}/README.md`,
];
const edited = (path, from, to) => ({ [path]: HEALTHY[path].replace(from, to) });
const started = (status, from = '', to = '') => ({
  ...edited(PLAN, 'planned', status === 'done' ? 'done' : 'in-progress'),
  [README]: HEALTHY[README].replace('backlog', `${status}\nstarted_at: 2026-03-01T10:00:00`).replace(
    from,
    to,
  ),
});
const DATED = 'created_at: 2026-03-01T10:00:00';

test.each([
  ['', {}],
  ['INVALID_FRONT_MATTER', edited(README, 'feat', 'epic')],
  ['ID_MISMATCH', edited(PLAN, 'V1', 'V2')],
  ['TITLE_CASE', edited(README, 'Loan', 'loan')],
  ['INVALID_DATE', edited(README, 'type:', 'created_at: soon\ntype:')],
  ['INVALID_DATE', started('in-progress', /started_at.*\n/, '')],
  ['DATE_NAMING', edited(PLAN, 'status:', 'started: 2026-03-01\nstatus:')],
  ['DEPRECATED_FIELD', edited(README, 'type:', 'priority: 1\ntype:')],
  ['MISSING_MARKERS', edited(PLAN, '<!-- END DOCUMENTS -->', '')],
  ['MISSING_DOCUMENT', { [`${VOYAGE}/SDD.md`]: null }],
  ['DANGLING_LINK MISSING_DOCUMENT', { [`${EPIC}/README.md`]: null }],
  ['UNEXPECTED_DOCUMENT', { [`${VOYAGE}/PRESS_RELEASE.md`]: 'News' }],
  ['PLACEHOLDER', edited(PRD, 'Readers.', '{{users}}')],
  ['EMPTY_PRD_SECTION', edited(PRD, 'Readers.', '| Who |\n|--|')],
  ['STATUS_DRIFT', edited(PLAN, 'planned', 'draft')],
  ['INVALID_BLOCKER LINK_CYCLE', edited(README, 'type:', 'blocked_by: [S1]\ntype:')],
  ['GOAL_LINEAGE', edited(PRD, 'Quick | GOAL-01', 'Quick | ')],
  ['SOURCE_LINEAGE', edited(SRS, '| FR-01', '| PRD-01')],
  ['SCOPE_LINEAGE', edited(SRS, 'Quick | SCOPE-01', 'Quick | SCOPE-02')],
  ['SCOPE_LINEAGE', edited(SRS, 'Out of scope:', '')],
  ['REQUIREMENT_WITHOUT_CRITERION UNLABELLED_CRITERION', edited(README, '[SRS-NFR-01/AC-01]', '')],
  ['MISSING_CRITERIA REQUIREMENT_WITHOUT_CRITERION', edited(README, 'Acceptance', 'Other')],
  ['MALFORMED_VERIFICATION', edited(README, 'llm-judge,', 'llm-judge')],
  ['MISSING_VERIFICATION', started('in-progress', 'llm-judge,', '')],
  ['MISSING_MANIFEST UNTICKED_CRITERION', started('done', '[x]', '[ ]')],
  ['INCOMPLETE_CHAIN MISSING_MANIFEST', started('done', 'NFR-01:start:end', 'NFR-01:start')],
  ['UNEXPECTED_REFLECTION', { [`${STORY}/REFLECT.md`]: 'Easy.' }],
  [
    'INVALID_KNOWLEDGE',
    { '.keel/knowledge/K.md': '### 1vyDuw12T: Ask\n\n| F | V |\n|--|--|\n| Insight | Sooner |\n' },
  ],
  [
    'INCOMPLETE_BEARING MALFORMED_ID MISSING_SECTION',
    {
      '.keel/bearings/B/README.md': `---\nid: B\ntitle: B\nstatus: ready\n${DATED}\n---\n`,
      '.keel/bearings/B/BRIEF.md': '# B',
    },
  ],
  [
    'MISSING_SECTION UNDECIDED_ADR',
    { ...started('in-progress'), '.keel/adrs/A-x.md': '---\nid: A\ntitle: X\napplies-to: [E1]\n---\n' },
  ],
  [
    'DEPENDENCY_CYCLE INVALID_BLOCKER LINK_CYCLE',
    {
      ...edited(README, 'type:', 'blocked_by: [S2]\ntype:'),
      '.keel/stories/S2/README.md': HEALTHY[README].replace('id: S1', 'id: S2\nblocked_by: [S1]'),
    },
  ],
])('case %# finds "%s"', async (checks, change) => {
  const project = await api.project({ ...HEALTHY, ...change });
  expect(
    [...new Set((await project.all('doctor', 'check')).map(({ check }) => check))].sort().join(' '),
  ).toBe(checks);
});

test('--fix mends what is mechanical, and loses nothing', async () => {
  const project = await api.project({
    ...HEALTHY,
    ...edited(
      README,
      'title: Renew a Loan',
      'title: renew a `loan` in iOS # kept\npriority: 1\ncreated: 2026-03-01',
    ),
    ...edited(PLAN, /<!--[^]*/, ''),
  });
  expect(await trkIn(api, project, 'doctor')).toMatchObject({ status: 1 });
  expect(await trkIn(api, project, 'doctor', '--fix')).toMatchObject({ status: 0, findings: [] });
  expect(project.read(README)).toContain(
    'title: Renew a `loan` in iOS # kept\n# priority: 1\ncreated_at: 2026-03-01T00:00:00\n',
  );
});

test('generating twice changes nothing, and no item', async () => {
  const project = await api.project(HEALTHY);
  expect((await trkIn(api, project, 'generate')).paths).toEqual([
    '.keel/README.md',
    `${EPIC}/README.md`,
    PLAN,
  ]);
  expect(project.read(PLAN)).toContain(
    '| [Renew a Loan](../../../../stories/S1/README.md) | feat | backlog |',
  );
  expect((await trkIn(api, project, 'generate')).paths).toEqual([]);
  expect(await project.item('voyage:V1', 'version')).toEqual({ version: 1 });
});
