import { existsSync, mkdirSync, readdirSync, readlinkSync, symlinkSync } from 'node:fs';
import { startKnowledgeBase, upgradeKnowledgeBase } from '../../src/workspace/kb/install.js';
import { startProject } from '../../src/workspace/new-project.js';
import { runTrk } from '../support/cli.js';
import { folder } from '../support/folders.js';
import { projectOn, useServer } from '../support/server.js';

const api = useServer();
const NOTHING = { paths: [], replaced: [], removed: [], kept: [], linked: [], skipped: [] };
const release = (version, more = {}) =>
  new Map(
    Object.entries({
      'kb/types/note.md': `note ${version}\n`,
      'kb/sources/types/source.md': `source ${version}\n`,
      'kb/notes/why.md': `why ${version}\n`,
      'skills/write/SKILL.md': 'write\n',
      ...more,
    }),
  );

test('a new project is empty and sound, and so are copies of its forms', async () => {
  const repo = folder();
  const forms = startProject(repo.root).filter((path) => path.endsWith('template.md'));
  const project = projectOn(api, 'fresh', repo);
  await project.sync();
  expect([await project.keys(), await project.findings(), startProject(repo.root)]).toEqual([[], [], []]);

  await project.sync(
    Object.fromEntries(forms.map((path) => [path.replace('template', 'x'), repo.read(path)])),
  );
  expect((await project.keys()).sort().join(' ')).toBe(
    'adr:x criterion:x#1 market:x milestone:x requirement:x#first spec:x ticket:x use_case:x',
  );
  expect(
    (await project.findings()).filter(({ check }) => !/^(MISSING_FACTOR|UNIMPLEMENTED_REQ)/.test(check)),
  ).toEqual([]);
});

test('a new project follows trk.yaml, and leaves alone the places that are in use', () => {
  const repo = folder({
    'trk.yml': 'paths: { specs: rfcs }',
    'doc/adr/0001-a.md': '# A',
    'CONSTITUTION.md': 'Ours',
  });
  expect(startProject(repo.root)).toEqual(
    ['docs/strategy', 'docs/roadmap', 'rfcs', 'docs/tickets', 'docs/use_cases'].map(
      (at) => `${at}/template.md`,
    ),
  );
});

test('the framework that ships is sound, and notes made from its forms meet their types', async () => {
  const repo = folder();
  startKnowledgeBase(repo.root);
  for (const agent of ['.claude', '.agents'])
    expect(repo.read(`${agent}/skills/kb-write/SKILL.md`)).toContain('name: kb-write');
  expect(readlinkSync(repo.path('.claude/skills/kb-write'))).toBe('../../commonplace/skills/kb-write');
  expect(readdirSync(repo.path('kb/notes'))).toEqual(['.gitkeep']);

  const project = projectOn(api, 'shipped', repo);
  const types = ['types/note', 'types/adr', 'types/type-spec', 'sources/types/source', 'tasks/types/task'];
  const formOf = (type) => /```markdown\n([^]*?)```/.exec(repo.read(`kb/${type}.md`))[1];
  await project.sync({
    'kb/notes/another-note.md': '# Another',
    ...Object.fromEntries(types.map((type, at) => [`kb/notes/${at}.md`, formOf(type)])),
  });
  expect(await project.findings()).toEqual([]);
  expect([startKnowledgeBase(repo.root), upgradeKnowledgeBase(repo.root)]).toEqual([NOTHING, NOTHING]);
});

test("an upgrade renews the framework's copies, keeps those that were edited, and leaves the user's", () => {
  const repo = folder({ 'kb/types/early.md': 'mine' });
  startKnowledgeBase(
    repo.root,
    release(1, { 'kb/types/early.md': '1', 'kb/types/retired.md': 'r', 'old.md': 'o' }),
  );
  repo.write({
    'kb/types/note.md': 'edited',
    'kb/sources/types/source.md': 'source 1\r\n',
    'kb/types/late.md': 'mine',
    'commonplace/old.md': 'edited too',
  });
  expect(startKnowledgeBase(repo.root, release(2)).replaced).toEqual([]);

  const next = release(2, { 'kb/types/early.md': '2', 'kb/types/late.md': '2' });
  const { kept, removed, skipped } = upgradeKnowledgeBase(repo.root, next);
  expect(kept.map(({ path, copy }) => [path, repo.read(copy)])).toEqual([
    ['kb/types/note.md', 'edited'],
    ['commonplace/old.md', 'edited too'],
  ]);
  expect(removed).toEqual(['commonplace/kb/types/retired.md', 'commonplace/old.md']);
  expect(removed.filter((path) => existsSync(repo.path(path)))).toEqual([]);
  expect(skipped.map(({ path }) => path)).toEqual(['kb/types/early.md', 'kb/types/late.md']);
  const texts = ['types/note', 'sources/types/source', 'types/early', 'types/late', 'types/retired'];
  expect(texts.map((name) => repo.read(`kb/${name}.md`))).toEqual([
    'note 2\n',
    'source 2\n',
    'mine',
    'mine',
    'r',
  ]);
  expect(repo.read('commonplace/kb/notes/why.md')).toBe('why 2\n');
  expect(existsSync(repo.path('kb/notes/why.md'))).toBe(false);
});

test('a skill is not linked over something else, or outside the repository', () => {
  const [repo, elsewhere] = [folder({ '.claude/skills/write/SKILL.md': 'mine' }), folder()];
  symlinkSync(elsewhere.root, repo.path('.agents'));
  expect(startKnowledgeBase(repo.root, release(1))).toMatchObject({
    linked: [],
    skipped: [{ path: '.claude/skills/write' }, { path: '.agents/skills/write' }],
  });
  expect([repo.read('.claude/skills/write/SKILL.md'), readdirSync(elsewhere.root)]).toEqual(['mine', []]);
});

test('nothing is written over another framework, or on a damaged record', () => {
  const other = folder({ 'commonplace/kb/notes/theirs.md': '# Theirs' });
  expect(() => startKnowledgeBase(other.root)).toThrow('did not install');
  expect(readdirSync(other.root)).toEqual(['commonplace']);

  const repo = folder();
  startKnowledgeBase(repo.root, release(1));
  repo.write({ 'kb/.framework.json': '<<<<<<< ours' });
  expect(() => upgradeKnowledgeBase(repo.root, release(2))).toThrow('is damaged');
  expect(repo.read('kb/types/note.md')).toBe('note 1\n');
});

test('`trk upgrade` works from any folder of what `trk init --kb` made, and nowhere else', async () => {
  const repo = folder();
  mkdirSync(repo.path('.git'));
  expect(await runTrk(['upgrade'], { cwd: repo.root })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('trk init --kb'),
  });
  expect((await runTrk(['init', '--kb', '--json'], { cwd: repo.root })).json().paths).toEqual(
    expect.arrayContaining(['trk.yaml', 'kb/instructions/WRITING.md']),
  );
  repo.write({ 'kb/instructions/WRITING.md': 'edited' });
  const { kept } = (await runTrk(['upgrade', '--json'], { cwd: repo.path('kb/notes') })).json();
  expect(kept.map(({ copy }) => repo.read(copy))).toEqual(['edited']);
});
