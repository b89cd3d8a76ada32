import { corpus, describeCorpora } from '../support/folders.js';
import { BOARD } from '../support/keel-board.js';
import { BACKLOG, DOORSTOP, OFT, OPENSPEC, SAMPLES, SPEC_KIT, under } from '../support/other-tools.js';
import { useServer } from '../support/server.js';

const api = useServer();
const reasonOf = async (project, key) =>
  (await project.item(key, '... on Requirement { coverage { reason } }')).coverage.reason;
const checksOf = async (project) =>
  (await project.findings()).map(({ check, key }) => `${check} ${key}`).sort();

describe('Spec Kit', () => {
  test('tasks cover the stories and requirements that they name', async () => {
    const project = await api.project(SPEC_KIT);
    expect(await project.states()).toEqual({
      '001-a#US1': 'IMPLEMENTED',
      '001-a#FR-001': 'IMPLEMENTED',
      '001-a#FR-005': 'PLANNED',
      '001-a#FR-005a': 'PLANNED',
      '001-b#FR-001': 'UNPLANNED',
    });
    expect(await project.keys('ticket', 'principle', 'goal', 'scenario', 'code')).toEqual([
      'code:src/dock.ts',
      'goal:001-a#SC-001',
      'principle:café-first',
      'scenario:001-a#US1/1',
      'ticket:001-a#T001',
      'ticket:001-a#T002',
    ]);
    expect(await project.item('001-a#FR-001', 'title fields')).toEqual({
      title: 'Docks MUST lock [NEEDS CLARIFICATION: which lock?]',
      fields: { questions: ['which lock?'] },
    });
    const links = await project.all('links(types: ["implements", "depends_on"])', 'toKey inferred');
    expect(links.filter(({ inferred }) => !inferred)).toEqual([
      { toKey: 'requirement:001-a#US1', inferred: false },
    ]);
    expect(await project.links('depends_on')).toEqual(['ticket:001-a#T002 depends_on ticket:001-a#T001']);
    expect(await checksOf(project)).toEqual([
      'MISSING_FILE ticket:001-a#T001',
      'UNIMPLEMENTED_REQUIREMENT spec:001-b',
      'UNREAD_PATH null',
    ]);
  });

  test('a file that a task names is linked once it exists', async () => {
    const project = await api.project(SPEC_KIT);
    await project.sync({ 'src/later.ts': '' });
    expect(await project.links('implements')).toContain('code:src/later.ts implements ticket:001-a#T001');
  });

  test('without .specify a feature needs a number, and docs/specs stays native', async () => {
    const spec = '# S\n\n## A\n\n- **FR-001**: It MUST\n';
    const project = await api.project({
      'specs/002-x/spec.md': spec,
      'specs/plain/spec.md': spec,
      'docs/specs/003-y/spec.md': spec,
    });
    expect(await project.keys('requirement')).toEqual(['requirement:002-x#FR-001', 'requirement:spec#a']);
    await project.sync({ '.specify/init-options.json': '{}' });
    expect(await project.keys('requirement')).toContain('requirement:plain#FR-001');
  });
});

describe('OpenSpec', () => {
  test('only current requirements count, and changes cover none', async () => {
    const project = await api.project(OPENSPEC);
    expect(await project.states()).toEqual({
      'hire/docks#dock-locking': 'CLAIMED',
      'hire/docks#ring': 'PLANNED',
      'hire/docks#lights': 'UNPLANNED',
    });
    expect((await project.item('hire/docks#dock-locking', 'body')).body).toMatch(
      /^When a vélo arrives, the dock\nSHALL lock\./,
    );
    expect(await project.keys('scenario', 'criterion')).toEqual([
      'criterion:louder#1.1',
      'criterion:louder#task-2',
      'scenario:hire/docks#dock-locking/full',
      'scenario:hire/docks#dock-locking/full-1',
    ]);
    expect(await project.item('note:louder/hire/docks', 'fields')).toEqual({
      fields: { added: ['Horn'], modified: ['Ringing'] },
    });
    expect(await checksOf(project)).toEqual(['UNIMPLEMENTED_REQUIREMENT requirement:hire/docks#lights']);
  });

  test('a change keeps its id when it is archived, and a pinned requirement when it is reworded', async () => {
    const project = await api.project(OPENSPEC);
    const ids = async () => [
      await project.item('ticket:louder', 'id'),
      await project.item('hire/docks#ring', 'id'),
    ];
    const before = await ids();
    project.move('openspec/changes/louder', 'openspec/changes/archive/2026-02-03-louder');
    project.replace('openspec/specs/hire/docks/spec.md', 'Ringing', 'Chiming');
    await project.sync();
    expect(await ids()).toEqual(before);
    await project.sync({ 'openspec/changes/louder/.openspec.yaml': 'schema: spec-driven\n' });
    expect(await project.keys('ticket')).toEqual([
      'ticket:archive/2026-02-03-louder',
      'ticket:locks',
      'ticket:louder',
    ]);
  });
});

describe('Backlog.md', () => {
  test('tasks are read as meant, and drafts and the archive raise nothing', async () => {
    const project = await api.project(BACKLOG);
    expect(
      (await project.all('items(filter: { kinds: ["ticket"] })', 'name phase')).map(
        ({ name, phase }) => `${name} ${phase}`,
      ),
    ).toEqual(['BACK-1 ACTIVE', 'BACK-2.01 OPEN', 'BACK-3 DROPPED', 'DRAFT-1 OPEN', 'archive/BACK-1 DONE']);
    expect(await project.item('ticket:back-1', 'title fields')).toMatchObject({
      title: 'Fix: the café dock #12',
      fields: { assignee: ['@kim', 'lee'], reporter: '@kim', due: '2026-03-31' },
    });
    expect(await project.links()).toEqual([
      'code:src/dock.ts implements ticket:BACK-1',
      'criterion:BACK-1#1 part_of ticket:BACK-1',
      'criterion:BACK-1#3 part_of ticket:BACK-1',
      'criterion:BACK-2.01#1 part_of ticket:BACK-2.01',
      'milestone:m-2 includes ticket:BACK-1',
      'ticket:BACK-1 depends_on ticket:BACK-2.01',
      'ticket:BACK-1 depends_on ticket:BACK-3',
      'ticket:BACK-2.01 part_of ticket:BACK-1',
    ]);
    expect(await project.findings()).toEqual([]);
  });

  test('two files with one id both stay, whatever its case and padding', async () => {
    const project = await api.project({
      'backlog.config.yml': 'backlog_directory: plan',
      'plan/tasks/task-01 - a.md': '---\nid: task-01\n---',
      'plan/tasks/task-1 - b.md': '---\nid: TASK-1\ndue_date: 03/04/2026\n---',
    });
    expect(await project.keys()).toHaveLength(2);
    expect((await project.findings('DUPLICATE_KEY'))[0].message).toMatch(/task-01 - a\.md.*task-1 - b\.md/);
    expect((await project.findings('INVALID_VALUE'))[0].message).toContain(
      'could be 2026-04-03 or 2026-03-04',
    );
  });
});

describe('OpenFastTrace', () => {
  const item = (id, needs, ...covers) =>
    `\`${id}\`\n\nCovers:\n${covers.map((each) => `- ${each}\n`).join('')}\nNeeds: ${needs}\n\n`;

  test('an item is covered only when all its needs are', async () => {
    const project = await api.project(OFT);
    expect(await project.states()).toEqual({
      'req~lock': 'UNPLANNED',
      'dsn~latch': 'UNPLANNED',
      'req~ring': 'IMPLEMENTED',
      'dsn~ring': 'IMPLEMENTED',
      'req~later': 'UNPLANNED',
    });
    expect(await reasonOf(project, 'dsn~latch')).toBe('it still needs utest');
    expect(await checksOf(project)).toEqual([
      'UNIMPLEMENTED_REQUIREMENT requirement:dsn~latch',
      'UNIMPLEMENTED_REQUIREMENT requirement:req~later',
    ]);
    await project.sync({ 'test/latch.feature': '# [itest->dsn~latch~1]' });
    expect(await reasonOf(project, 'dsn~latch')).toBe('it still needs utest');
    await project.sync({ 'test/latch.c': '// [utest->dsn~latch~1]' });
    expect(await project.states()).toMatchObject({ 'req~lock': 'IMPLEMENTED' });
    await project.mutate('recordTestRun', { test: 'test/latch.c', passed: true });
    expect(await project.states()).toMatchObject({ 'req~lock': 'VERIFIED' });
    await project.mutate('recordTestRun', { test: 'test/latch.c', passed: false });
    expect(await project.states()).toMatchObject({ 'req~lock': 'FAILING' });
  });

  test('of two revised parents, the one not cited anew stays suspect and uncovered', async () => {
    const parents = (revision) => item(`req~a~${revision}`, 'dsn') + item(`req~b~${revision}`, 'dsn');
    const project = await api.project({
      'docs/specs/r.md': `## Group\n${parents(1)}`,
      'd.md': item('dsn~d~1', '', 'req~a~1', 'req~b~1'),
    });
    expect(await project.states()).toEqual({
      'req~a': 'IMPLEMENTED',
      'req~b': 'IMPLEMENTED',
      'dsn~d': 'IMPLEMENTED',
    });
    await project.sync({ 'docs/specs/r.md': parents(2) });
    expect(await project.findings('SUSPECT_LINK')).toHaveLength(2);
    await project.sync({ 'd.md': item('dsn~d~1', '', 'req~a~2', 'req~b~1') });
    expect(await project.findings('SUSPECT_LINK')).toMatchObject([
      { at: 'd.md:5', message: expect.stringContaining('req~b is at 2') },
    ]);
    expect(await project.states()).toMatchObject({ 'req~a': 'IMPLEMENTED', 'req~b': 'UNPLANNED' });
  });

  test('a cycle is a finding, and covers nothing', async () => {
    const project = await api.project({
      'r.md':
        item('req~a~1', 'req', 'req~b~1', 'req~c~1') +
        item('req~b~1', 'req', 'req~a~1') +
        item('req~c~1', 'req'),
    });
    expect(await project.findings('LINK_CYCLE')).toHaveLength(1);
    expect(await project.states()).toEqual({
      'req~a': 'UNPLANNED',
      'req~b': 'UNPLANNED',
      'req~c': 'UNPLANNED',
    });
  });

  test('a tag with needs is an item, and an item keeps its id when its file moves', async () => {
    const project = await api.project({ 'r.md': item('req~a~1', 'dsn'), 'm.puml': "' [dsn->req~a~1>>impl]" });
    expect(await reasonOf(project, 'dsn~a')).toBe('it still needs impl');
    const before = await project.item('req~a', 'id');
    project.move('r.md', 'doc/s.md');
    await project.sync({ 'a.c': '<<<<<<< ours\n// [impl->dsn~a~0]\n=======\n>>>>>>> theirs\n' });
    expect(await project.item('req~a', 'id')).toEqual(before);
    expect(await project.states()).toEqual({ 'req~a': 'IMPLEMENTED', 'dsn~a': 'IMPLEMENTED' });
    expect(await project.findings()).toMatchObject([{ check: 'MERGE_CONFLICT', at: 'a.c:1' }]);
  });
});

describe('Doorstop', () => {
  test('active, normative items are requirements', async () => {
    const project = await api.project(DOORSTOP);
    expect(await project.states()).toEqual({
      SYS001: 'IMPLEMENTED',
      SYS002: 'IMPLEMENTED',
      'LOW-001': 'IMPLEMENTED',
    });
    expect(await project.item('SYS001', 'title fields')).toMatchObject({
      title: 'Vélos lock.',
      fields: { level: '1.10' },
    });
    expect(await project.item('LOW-001', 'title body')).toEqual({ title: 'Latch', body: 'It clicks.' });
    expect(await project.findings('SUSPECT_LINK', 'DANGLING_LINK')).toEqual([]);
  });

  test('of two changed parents, the one not cleared stays suspect', async () => {
    const project = await api.project(DOORSTOP);
    const stampOf = async (uid) => (await project.item(uid, 'fields')).fields.stamp;
    const suspects = async () =>
      (await project.findings('SUSPECT_LINK'))
        .filter(({ key }) => key === 'requirement:LOW-001')
        .map(({ at }) => at);
    const old = await stampOf('SYS001');
    project.replace('reqs/SYS001.yml', 'lock', 'latch');
    project.replace('reqs/SYS002.yml', 'Bikes', 'Bells');
    await project.sync();
    expect(await suspects()).toEqual(['reqs/low/LOW-001.md:3', 'reqs/low/LOW-001.md:4']);
    project.replace('reqs/low/LOW-001.md', old, await stampOf('SYS001'));
    await project.sync();
    expect(await suspects()).toEqual(['reqs/low/LOW-001.md:4']);
  });
});

test('every format works beside the others, and a second root changes no key of the first', async () => {
  const all = Object.assign({}, BOARD, ...Object.values(SAMPLES), { 'package.json': '{}' });
  const project = await api.project(all);
  const [keys, states] = [await project.keys(), await project.states()];
  await project.sync({
    ...under('apps/web', all),
    ...under('test/fixtures/x', SPEC_KIT),
    'trk.yaml': 'paths: { openfasttrace: [., apps/web] }',
    'apps/web/src/bell.ts': '',
  });
  expect(await project.keys()).toEqual(expect.arrayContaining(keys));
  expect(await project.states()).toEqual({ ...states, ...under('apps/web', states) });
  expect(
    await project.findings('DUPLICATE_KEY', 'DANGLING_LINK', 'SUSPECT_LINK', 'EVIDENCE_TAMPERED'),
  ).toEqual([]);
});

describeCorpora('real repositories', () => {
  const count = (items, test) => items.filter(test).length;

  test("OpenSpec's own has its known counts", async () => {
    const project = await api.project(corpus('openspec'));
    const items = await project.all('items', 'kind status');
    expect(
      ['spec', 'requirement', 'scenario', 'ticket'].map((wanted) =>
        count(items, ({ kind }) => kind === wanted),
      ),
    ).toEqual([36, 251, 706, 22 + 83]);
    expect(count(items, ({ status }) => status === 'archived')).toBe(83);
    const { findingCounts } = await project.ask('findingCounts { check count }');
    expect(Object.fromEntries(findingCounts.map(({ check, count }) => [check, count]))).toMatchObject({
      ARCHIVED_UNFINISHED: 12,
      COLLIDING_CHANGES: 13,
      MISSING_FILE: 1,
      SCENARIO_LOST: 6,
      UNMATCHED_DELTA: 2,
    });
    expect(await project.findings('UNREADABLE_FILE', 'DUPLICATE_KEY', 'DANGLING_LINK')).toEqual([]);
  }, 60_000);

  test("Backlog.md's own has its known counts", async () => {
    const project = await api.project(corpus('backlog'));
    const tasks = await project.all('items(filter: { kinds: ["ticket"] })', 'name phase fields');
    const inFolder = (folder) => tasks.filter(({ fields }) => fields.folder === folder);
    expect(['tasks', 'completed', 'drafts', 'archive'].map((folder) => inFolder(folder).length)).toEqual([
      158, 455, 15, 46,
    ]);
    expect(
      ['OPEN', 'DONE'].map((wanted) => count(inFolder('tasks'), ({ phase }) => phase === wanted)),
    ).toEqual([37, 121]);
    expect(count(tasks, ({ name }) => name.startsWith('archive/'))).toBe(10);
    expect(tasks.flatMap(({ fields }) => fields.dependencies ?? [])).toHaveLength(104);
    expect(await project.all('links(types: ["depends_on"], dangling: false)', 'type')).toHaveLength(99);
    expect(await project.findings('UNREADABLE_FILE', 'DUPLICATE_KEY', 'UNKNOWN_STATUS')).toEqual([]);
  }, 60_000);
});
