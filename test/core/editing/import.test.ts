import { readSpreadsheet } from '../../../src/readers/spreadsheet/spreadsheet.js';
import { dedent, EXAMPLE } from '../../support/folders.js';
import { useServer } from '../../support/server.js';

const api = useServer();
const SELECTION = `revision changed results { key outcome changes reason } findings { check message source { line } }
  addedLinks { fromKey type toKey } removedLinks { fromKey type toKey }`;

async function load(project, csv, input = {}) {
  const { rows } = await readSpreadsheet('plan.csv', Buffer.from(dedent(csv)));
  const payload = await project.mutate('importItems', { rows, ...input }, SELECTION);
  const sentences = (links) => links.map((link) => Object.values(link).join(' ')).sort();
  return {
    ...payload,
    outcomes: payload.results.map(({ key, outcome, changes }) => [key, outcome, ...changes].join(' ')),
    addedLinks: sentences(payload.addedLinks),
    removedLinks: sentences(payload.removedLinks),
  };
}

const REQUIREMENTS = `
  Req ID,Title,Spec,Parent,Owner
  R-1,Sign in,Access,,Kim
  R-2,By password,Access,R-1,Lee
`;

test('a dry run answers as the import then does, and stores nothing', async () => {
  const project = await api.project();
  const rehearsal = await load(project, REQUIREMENTS, { dryRun: true });
  expect(rehearsal).toMatchObject({
    revision: 0,
    changed: false,
    outcomes: ['requirement:R-1 CREATED', 'requirement:R-2 CREATED', 'spec:Access CREATED'],
  });
  expect(await project.keys()).toEqual([]);
  expect(await load(project, REQUIREMENTS)).toEqual({ ...rehearsal, revision: 1, changed: true });
  expect(await project.links()).toEqual(rehearsal.addedLinks);
  expect(await project.ask('coverage { specs { nodes { total } } } commit { summary }')).toEqual({
    coverage: { specs: { nodes: [{ total: 2 }] } },
    commit: { summary: 'Import 2 rows from plan.csv' },
  });
});

test('a second run changes only what differs, and keeps what the sheet does not speak of', async () => {
  const project = await api.project();
  await load(project, REQUIREMENTS);
  const { id } = await project.item('R-2', 'id');
  expect(await load(project, REQUIREMENTS)).toMatchObject({ revision: 1, changed: false });

  await project.mutate('updateItem', { key: 'R-2', body: 'Kept', fields: { risk: 'low' } });
  await project.mutate('createLink', { from: 'R-2', type: 'depends_on', to: 'R-1' });
  expect(await load(project, 'Req ID,Title,Parent,Owner\nR-1,Sign in,,Kim\nR-2,By passkey,,')).toMatchObject({
    outcomes: ['requirement:R-1 UNCHANGED', 'requirement:R-2 UPDATED title fields.owner links'],
    removedLinks: ['requirement:R-2 refines requirement:R-1'],
  });
  expect(await project.item('R-2', 'id body fields source { path }')).toEqual({
    id,
    body: 'Kept',
    fields: { risk: 'low' },
    source: null,
  });
  expect(await project.links('depends_on', 'part_of')).toHaveLength(3);
});

test("Jira's export gives epics, parents, blockers and what its statuses mean", async () => {
  const project = await api.project();
  const jira = `
    Summary,Issue key,Issue id,Issue Type,Status,Status Category,Resolution,Labels,Labels,Parent,Inward issue link (Blocks),Outward issue link (Blocks)
    Maps,M-1,101,Epic,Approved,In Progress,,,,,,
    Tiles,M-2,102,Story,Live,Done,Done,web,ui,101,,M-3
    Cache,M-3,103,Sub-task,Done,Done,Won't Do,,,102,M-2,
  `;
  expect((await load(project, jira)).addedLinks).toEqual([
    'ticket:M-2 part_of epic:M-1',
    'ticket:M-3 depends_on ticket:M-2',
    'ticket:M-3 part_of ticket:M-2',
  ]);
  expect(await project.all('items', 'key phase fields')).toMatchObject([
    { key: 'epic:M-1', phase: 'ACTIVE' },
    { key: 'ticket:M-2', phase: 'DONE', fields: { labels: ['web', 'ui'] } },
    { key: 'ticket:M-3', phase: 'DROPPED' },
  ]);
  expect((await load(project, jira)).changed).toBe(false);
  expect((await load(project, jira.replace('Story', 'Epic'))).findings[0].message).toBe(
    'epic:M-2 is new, but there is also ticket:M-2.',
  );
});

test("imported work counts in coverage, outlasts a sync, and never forces a file's item or link", async () => {
  const project = await api.project(EXAMPLE);
  const sheet = (code) => `
    Ticket,Title,Status,Implements,Code
    X-1,Share fairly,Done,queue-system#fair-shares,${code}
    T-014,Mine now,Open,,
    X-1,Again,Open,,
  `;
  await project.sync({ 'src/fair.js': '// [[ticket:X-1]]' });
  const first = await load(project, sheet('"src/queue/{lease,retry}.js, src/fair.js"'));
  expect(first.results.map(({ reason }) => reason)).toEqual([
    null,
    'ticket:T-014 belongs to docs/tickets/T-014.md. Edit that file instead.',
    'Row 2 of plan.csv already gives ticket:X-1.',
  ]);
  expect((await load(project, sheet(''))).removedLinks).toEqual([
    'code:src/queue/lease.js implements ticket:X-1',
    'code:src/queue/retry.js implements ticket:X-1',
  ]);
  await project.sync({ 'src/more.js': '' });
  expect((await project.states())['queue-system#fair-shares']).toBe('IMPLEMENTED');
  expect(await project.item('T-014', 'status')).toEqual({ status: 'done' });
});

test('a link to nothing is reported, kept, and resolves when its item is imported', async () => {
  const project = await api.project();
  const { findings } = await load(project, 'Ticket,Title,Implements,Depends on\nT-1,Do,R-1,T-1');
  expect(findings).toMatchObject([
    { check: 'DANGLING_LINK', source: { line: 2 } },
    { check: 'INVALID_REFERENCE', message: 'ticket:T-1 cannot link to itself.' },
  ]);
  await load(project, REQUIREMENTS);
  expect(await project.links('implements')).toEqual(['ticket:T-1 implements requirement:R-1']);
});

test('an id that a spreadsheet has stripped of its zeros still finds its item, and says so', async () => {
  const project = await api.project();
  await load(project, 'Req ID,Title\n0010,Ten');
  expect(await load(project, 'Req ID,Title\n10,Ten')).toMatchObject({
    outcomes: ['requirement:0010 UNCHANGED'],
    findings: [{ message: 'requirement:10 was taken to be requirement:0010, which exists.' }],
  });
  expect((await load(project, 'Req ID,Title\n10,Other\n0010,Ten')).outcomes).toEqual([
    'requirement:10 CREATED',
    'requirement:0010 UNCHANGED',
  ]);
});

test('a title that was taken from the text follows it, and one that was given stays', async () => {
  const project = await api.project();
  await load(project, 'Req ID,Title,Text\nA,,First\nB,Named,First');
  await load(project, 'Req ID,Text\nA,Second\nB,Second');
  expect(await project.all('items', 'title body')).toEqual([
    { title: 'Second', body: 'Second' },
    { title: 'Named', body: 'Second' },
  ]);
});

test('an import that is refused leaves nothing behind', async () => {
  const project = await api.project();
  const rows = [
    {
      source: { path: 'a', line: 1 },
      key: 'ticket:A',
      title: 'A',
      links: [{ type: 'likes', references: [] }],
    },
  ];
  expect(await project.refusal('importItems', { rows })).toMatchObject({ code: 'VALIDATION_FAILED' });
  expect(await project.refusal('importItems', { project: 'absent', rows, dryRun: true })).toMatchObject({
    code: 'NOT_FOUND',
  });
  expect(await project.keys()).toEqual([]);
});

test('a second import takes back only the links that an import made', async () => {
  const project = await api.project();
  await load(project, REQUIREMENTS);
  await project.build({ 'requirement:R-0': {} }, ['R-2 refines R-0']);
  expect(await load(project, REQUIREMENTS.replace('Access,R-1', 'Access,'))).toMatchObject({
    removedLinks: ['requirement:R-2 refines requirement:R-1'],
    findings: [{ check: 'LINK_KEPT', message: expect.stringContaining('R-2 refines requirement:R-0') }],
  });
  expect(await project.links('refines')).toEqual(['requirement:R-2 refines requirement:R-0']);
  expect(await load(project, REQUIREMENTS.replace('Access,R-1', 'Access,R-0'))).toMatchObject({
    changed: false,
    findings: [],
  });
});
