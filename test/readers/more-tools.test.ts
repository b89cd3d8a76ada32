import { openWorkspace } from '../../src/workspace/workspace.js';
import { BMAD, KIRO, MORE_SAMPLES, SPHINX_NEEDS, STRICTDOC, TASK_MASTER } from '../support/more-tools.js';
import { under } from '../support/other-tools.js';
import { useServer } from '../support/server.js';

const api = useServer();
const FAULTS = [
  'UNREAD_ITEM',
  'UNREAD_PATH',
  'UNKNOWN_STATUS',
  'INVALID_VALUE',
  'DANGLING_LINK',
  'DUPLICATE_KEY',
];
const phasesOf = async (project) =>
  Object.fromEntries(
    (await project.all('items', 'key kind phase'))
      .filter(({ kind }) => kind === 'ticket')
      .map(({ key, phase }) => [key.slice(7), phase]),
  );

test.each(Object.entries(MORE_SAMPLES))(
  '%s is read without a fault, in two packages of a monorepo',
  async (_, files) => {
    const project = await api.project({ ...under('a', files), ...under('b', files) });
    expect(await project.findings(...FAULTS)).toEqual([]);
    const keys = await project.keys('requirement', 'ticket');
    const inPackage = (root) =>
      keys.filter((key) => key.includes(`:${root}`)).map((key) => key.replace(root, ''));
    expect(inPackage('a/')).toHaveLength(keys.length / 2);
    expect(inPackage('a/')).toEqual(inPackage('b/'));
    expect((await project.links('implements')).filter((link) => /:a\/.*:b\/|:b\/.*:a\//.test(link))).toEqual(
      [],
    );
  },
);

describe('Kiro', () => {
  test('coverage goes by criterion', async () => {
    const project = await api.project(KIRO);
    expect(await project.states()).toMatchObject({
      'loans#1': 'PLANNED',
      'loans#1.1': 'IMPLEMENTED',
      'loans#1.2': 'PLANNED',
      'loans#2.1': 'PLANNED',
      'loans#2.2': 'PLANNED',
    });
    expect(await project.keys('requirement')).toHaveLength(7);
    expect(await phasesOf(project)).toEqual({
      'loans#1': 'ACTIVE',
      'loans#1.1': 'DONE',
      'loans#1.2': 'OPEN',
      'loans#2': 'OPEN',
    });
    expect(await project.item('ticket:loans#1.2', 'title fields source { line }')).toEqual({
      title: 'Test them',
      fields: { optional: true },
      source: { line: 8 },
    });
    expect(await project.links('part_of')).toContain('ticket:loans#1.1 part_of ticket:loans#1');
  });

  test.each([
    ['### 需求 1：借出\n\n1. 甲\n2. 乙\n', '_需求: 1_', ['1.1', '1.2']],
    ['### Krav 3\n\n1. a\n1. b\n', 'Requirements：R3.2', ['3.2']],
    ['### Requirement 1\n\n1.1 WHEN a\n1.2 WHEN b\n', '_Requirements: 1.2_', ['1.2']],
    ['### FR-1: A\n\n### NFR-1: B\n', '_Requirements: NFR-1 (speed), ADR-2_', ['NFR-1']],
    ['### Requirement 1\n\n1. a\n', '_Requirements: All_\n  - Requirements: 1 GB of memory', []],
  ])('reads %j, cited as %j', async (requirements, citation, cited) => {
    const project = await api.project({
      '.kiro/specs/a/requirements.md': requirements,
      '.kiro/specs/a/tasks.md': `- [ ] 1. Do\n  - ${citation}\n`,
    });
    expect(await project.links('implements')).toEqual(
      cited.map((id) => `ticket:a#1 implements requirement:a#${id}`),
    );
  });

  test('a bug fix asks for its expected behaviour, and not for its defect', async () => {
    const project = await api.project({
      '.kiro/specs/a/bugfix.md':
        '# Fix\n\n### Current Behavior\n\n1.1 It fails\n\n### Expected Behavior\n\n2.1 It SHALL work\n',
      '.kiro/specs/a/tasks.md': '- [ ] 1. Fix\n  - _Requirements: 1.1, 2.1_\n',
    });
    expect(await project.states()).toEqual({ 'a#2': 'PLANNED', 'a#2.1': 'PLANNED' });
    expect(await project.findings(...FAULTS)).toEqual([]);
  });

  test('a comment cites the only spec, or the one that its file names', async () => {
    const cited = async () => (await project.links('verifies')).map((link) => link.replace(/ .* /, ' '));
    const project = await api.project({
      ...KIRO,
      'a.test.js': '// Validates: Requirements 1.2\n',
      'b.test.js': '/**\n * Feature: loans, Property 1\n * **Validates: Requirements 2.3**\n */\n',
    });
    expect(await cited()).toEqual([
      'test:a.test.js requirement:loans#1.2',
      'test:b.test.js requirement:loans#2.3',
    ]);
    await project.sync({ '.kiro/specs/fees/requirements.md': KIRO['.kiro/specs/loans/requirements.md'] });
    expect(await cited()).toEqual(['test:b.test.js requirement:loans#2.3']);
    expect(await project.findings('UNFOLLOWED_REFERENCE')).toMatchObject([{ key: 'test:a.test.js' }]);
  });
});

describe('BMAD', () => {
  test('stories come from their files, the sprint and the epics, once each', async () => {
    const project = await api.project(BMAD);
    expect(await phasesOf(project)).toEqual({
      'story-1.1': 'DONE',
      'story-2.1': 'OPEN',
      'story-2.2': 'OPEN',
    });
    expect(await project.keys('epic', 'requirement', 'code')).toEqual([
      'code:src/loans.py',
      'epic:1',
      'epic:2',
      'requirement:prd#FR1',
      'requirement:prd#FR2',
      'requirement:prd#NFR1',
    ]);
    expect(await project.states()).toMatchObject({ 'prd#FR1': 'IMPLEMENTED', 'prd#FR2': 'PLANNED' });
    const checked = async (id) => (await project.item(`criterion:story-1.1#${id}`, 'fields')).fields.checked;
    expect([await checked('AC1'), await checked('AC2'), await checked('task-2')]).toEqual([
      true,
      false,
      false,
    ]);
  });

  test('an approved story is not done', async () => {
    const story = (status) => `# Story\n\n## Status\n\n${status}\n`;
    const project = await api.project({
      'docs/stories/1.1.story.md': story('Approved'),
      'docs/stories/1.2.story.md': story('Ready for Done'),
      'docs/stories/1.10.story.md': story('✅ **Done** - at last'),
    });
    expect(await phasesOf(project)).toEqual({
      'story-1.1': 'OPEN',
      'story-1.2': 'ACTIVE',
      'story-1.10': 'DONE',
    });
  });

  test('a later list of epics that numbers from 1 again takes no proof from the first', async () => {
    const project = await api.project({
      ...BMAD,
      '_bmad-output/planning-artifacts/epics-next.md':
        '# Next\n\nFR1: Fees get charged\n\n### Story 1.1: Charge fees\n\n**FRs covered:** FR1\n',
    });
    expect((await project.states())['epics-next#FR1']).toBe('UNPLANNED');
    expect(await project.findings('UNREAD_ITEM')).toMatchObject([
      { message: expect.stringContaining('Charge fees') },
    ]);
  });
});

describe('Task Master', () => {
  const path = '.taskmaster/tasks/tasks.json';

  test('gives tickets, their dependencies and the files that they name', async () => {
    const project = await api.project(TASK_MASTER);
    expect(await phasesOf(project)).toEqual({
      'master#1': 'DONE',
      'master#2': 'ACTIVE',
      'master#2.1': 'DONE',
      'master#2.2': 'OPEN',
      'master#2.3': 'DROPPED',
      'v2#1': 'OPEN',
    });
    expect((await project.links('depends_on')).map((link) => link.replaceAll('ticket:master#', ''))).toEqual([
      '2 depends_on 1',
      '2.1 depends_on 1',
      '2.2 depends_on 2.1',
      '2.3 depends_on 2.2',
    ]);
    expect(await project.links('implements')).toEqual(['code:src/loans.py implements ticket:master#1']);
    expect((await project.item('ticket:master#1', 'source { line }')).source.line).toBe(4);
    const { doneIn } = openWorkspace(project.root).jobs.find((job) => job.path === path);
    expect([doneIn(TASK_MASTER[path]), doneIn('{')]).toEqual([['ticket:master#1', 'ticket:master#2.1'], []]);
  });

  test('reads the older list, names a task without an id, and keeps the tickets of a broken file', async () => {
    const project = await api.project({
      [path]: '{"tasks": [{"id": 1, "title": "a\\u0000"},\n{"title": "b"}]}',
    });
    expect(await project.findings('INVALID_VALUE')).toMatchObject([{ at: `${path}:2` }]);
    await project.sync({ [path]: '{"tasks": [\n{"id" 1}]}' });
    expect(await project.findings('UNREADABLE_FILE')).toMatchObject([{ at: `${path}:2` }]);
    expect(await project.keys('ticket')).toEqual(['ticket:master#1']);
  });
});

describe('StrictDoc', () => {
  test('reads nodes and relations, and a test that is only described covers nothing', async () => {
    const project = await api.project(STRICTDOC);
    expect(await project.states()).toEqual({
      'SYS-1': 'UNPLANNED',
      'SW-1': 'IMPLEMENTED',
      'SW-2': 'UNPLANNED',
      'docs/pump#no-id': 'UNPLANNED',
    });
    expect(await project.links('refines')).toEqual([
      'requirement:SW-1 refines requirement:SYS-1',
      'requirement:SW-2 refines requirement:SYS-1',
    ]);
    expect(await project.links('part_of')).toContain('scenario:TC-1 part_of requirement:SW-2');
  });

  test('reads markers in comments, and not those in strings, skipped ranges or sample projects', async () => {
    const project = await api.project({
      ...STRICTDOC,
      'src/stop.c':
        '/**\n * @relation{\n *   SW-2, SYS-1,\n *   scope=function}\n */\nputs("@relation(NO-1)");\n',
      'tests/test_a.py': `
        """@relation(SW-1, scope=file)"""
        sample = """
        # @relation(NO-2, scope=line)
        """
        # @relation(skip, scope=range_start)
        # @relation(NO-3, scope=line)
        # @relation(skip, scope=range_end)
        `,
      'tests/cases/one/input.sdoc': STRICTDOC['docs/pump.sdoc'],
      'tests/cases/one/file.c': '// @relation(NO-4)\n',
    });
    expect([...(await project.links('implements')), ...(await project.links('verifies'))]).toEqual([
      'code:src/start.c implements requirement:SW-1',
      'code:src/stop.c implements requirement:SW-2',
      'code:src/stop.c implements requirement:SYS-1',
      'test:tests/test_a.py verifies requirement:SW-1',
    ]);
    expect(await project.findings(...FAULTS)).toEqual([]);
  });

  test('follows the paths in its settings, and reads documents in Markdown', async () => {
    const project = await api.project({
      ...STRICTDOC,
      'strictdoc_config.py': 'Config(exclude_doc_paths=["/old/"])\n',
      'old/pump.sdoc': STRICTDOC['docs/pump.sdoc'],
      'spec/a.md':
        '# A\n\n## Hum\n\n**UID**: MD-1 \\\n**Relations**:\n- **Type**: Parent \\\n  **ID**: SW-2\n\nIt hums.\n',
    });
    expect(await project.item('MD-1', 'title body')).toEqual({ title: 'Hum', body: 'It hums.' });
    expect(await project.links('refines')).toContain('requirement:MD-1 refines requirement:SW-2');
    expect(await project.findings(...FAULTS)).toEqual([]);
  });
});

describe('Sphinx-Needs', () => {
  test('reads needs from reStructuredText and MyST, and not from examples', async () => {
    const project = await api.project(SPHINX_NEEDS);
    expect(await project.states()).toEqual({
      R_1: 'IMPLEMENTED',
      R_63255: 'UNPLANNED',
      S_1: 'IMPLEMENTED',
      S_2: 'UNPLANNED',
    });
    expect(await project.links('references')).toEqual([
      'requirement:S_1 references note:KIM',
      'requirement:S_2 references requirement:R_1',
    ]);
    expect(await project.links('part_of')).toContain('scenario:T_1 part_of requirement:S_2');
  });

  test('a damaged document keeps its needs', async () => {
    const project = await api.project(SPHINX_NEEDS);
    await project.sync({ 'docs/index.rst': 'a\0b' });
    expect(await project.findings('UNREADABLE_FILE')).toHaveLength(1);
    expect(await project.keys('requirement')).toContain('requirement:R_1');
  });

  test('a need in a docstring links its file', async () => {
    const project = await api.project({
      ...SPHINX_NEEDS,
      'src/stop.py':
        'def stop():\n    """\n    .. impl:: Stop\n       :id: I_1\n       :links: S_2\n    """\n',
      'test_stop.py':
        '@props(\n    fully_verifies=["S_1"],\n    partially_verifies=["S_2"],\n)\ndef test_a(): pass\n',
    });
    expect(await project.links('implements')).toContain('code:src/stop.py implements requirement:S_2');
    expect(await project.links('verifies')).toEqual(['test:test_stop.py verifies requirement:S_1']);
  });

  test('says what only a build knows, and takes the needs that it adds from needs.json', async () => {
    const project = await api.project({
      ...SPHINX_NEEDS,
      'docs/extra.rst':
        '.. needimport:: other.json\n\n.. req:: Far\n   :id: R_2\n   :satisfies: EXT_1, R_7\n',
    });
    const found = async () =>
      (await project.findings(...FAULTS, 'UNFOLLOWED_REFERENCE')).map(({ check }) => check).sort();
    expect(await found()).toEqual(['DANGLING_LINK', 'UNFOLLOWED_REFERENCE', 'UNREAD_PATH']);
    const needs = {
      R_1: { type: 'req', title: 'Stale' },
      R_7: { type: 'req', title: 'Imported', blocks: ['R_1'], blocks_back: ['S_1'] },
      EXT_1: { type: 'req', is_external: true },
    };
    const versions = { 1: { needs: { OLD: {} } }, 2: { needs } };
    await project.sync({ 'docs/needs.json': JSON.stringify({ current_version: '2', versions }) });
    expect(await found()).toEqual(['UNREAD_PATH']);
    expect(Object.keys(await project.states()).sort()).toEqual(
      ['R_1', 'R_2', 'R_7', 'R_63255', 'S_1', 'S_2'].sort(),
    );
    expect((await project.item('R_1', 'title')).title).toBe('Pump');
    expect((await project.links('references')).filter((link) => link.includes('R_7'))).toEqual([
      'requirement:R_7 references requirement:R_1',
    ]);
  });
});
