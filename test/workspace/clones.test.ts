// Checkouts as CI and git's own features make them: shallow, partial, with submodules, worktrees and excludes.
import { execFileSync } from 'node:child_process';
import { appendFileSync } from 'node:fs';
import { runTrk } from '../support/cli.js';
import { folder, gitIn } from '../support/folders.js';
import { projectOn, useServer } from '../support/server.js';

const api = useServer();
const trk = (repo, args, env = {}) =>
  runTrk(args, { cwd: repo.root, env: { TRK_DATABASE_URL: api.databaseUrl, ...env } });
const source = (name) => `export const ${name} = 'enough text for git to know it again';\n`.repeat(5);
const ticket = (status, requirement) => `---\nstatus: ${status}\nimplements: s#${requirement}\n---`;

function cloneOf(origin, ...options) {
  const clone = folder();
  execFileSync('git', ['clone', '-q', ...options, `file://${origin.root}`, clone.root], { stdio: 'pipe' });
  return clone;
}

/** One requirement is built, in a commit that names its ticket. The last commit closes another with no code. */
function history() {
  const origin = folder({
    'docs/specs/s.md': '# S\n## A\n## B',
    'docs/tickets/T-0.md': ticket('done', 'a'),
    'docs/tickets/T-1.md': ticket('todo', 'b'),
  });
  const git = gitIn(origin);
  git('config', 'uploadpack.allowFilter', 'true');
  git.commit('Plan');
  origin.write({ 'src/old.js': source('a') });
  git.commit('Build [[ticket:T-0]]');
  origin.write({ 'src/old.js': null, 'src/a.js': `${source('a')}// Edited.\n` });
  git.commit('Rename and edit');
  origin.write({ 'docs/tickets/T-1.md': ticket('done', 'b') });
  git.commit('Close [[ticket:T-1]]');
  return origin;
}

async function synced(files, slug) {
  const project = projectOn(api, slug, files);
  await project.sync();
  return project;
}
const codeLinks = async (project) => (await project.links()).filter((link) => link.startsWith('code:'));
const BUILT = ['code:src/a.js implements ticket:T-0'];

describe('a shallow clone', () => {
  test('fails the gate that the full one fails, and says that its history is cut', async () => {
    const origin = history();
    const gate = ['coverage', '--min', '80', '--json'];
    const [full, shallow] = [await trk(origin, gate), await trk(cloneOf(origin, '--depth', '1'), gate)];
    expect([full.status, full.json().covered, full.stderr]).toEqual([1, 1, '']);
    expect([shallow.status, shallow.json().covered]).toEqual([1, 0]);
    expect(shallow.stderr).toMatch(/history is cut.*git fetch --unshallow/);
  });

  test('keeps the links that a full one stored, and adds those of the commits that it has', async () => {
    const origin = history();
    await synced(origin, 'kept');
    const clone = cloneOf(origin, '--depth', '1');
    clone.write({ 'src/b.js': source('b') });
    const git = gitIn(clone);
    git.commit('Build [[ticket:T-1]]');
    const project = await synced(clone, 'kept');
    expect(await codeLinks(project)).toEqual([...BUILT, 'code:src/b.js implements ticket:T-1']);
    expect(await project.findings('INCOMPLETE_HISTORY')).toMatchObject([{ severity: 'INFO' }]);
    git('fetch', '--unshallow');
    await project.sync();
    expect([await project.findings('INCOMPLETE_HISTORY'), (await codeLinks(project)).length]).toEqual([
      [],
      2,
    ]);
  });

  test('of a single commit lacks nothing', async () => {
    const origin = folder({ 'docs/tickets/T-0.md': '', 'src/a.js': '' });
    gitIn(origin).commit('Build [[ticket:T-0]]');
    expect(await codeLinks(await synced(cloneOf(origin, '--depth', '1'), 'single'))).toEqual(BUILT);
  });
});

test('a blobless clone keeps its links, and a base that it lacks is an error', async () => {
  const origin = history();
  await synced(origin, 'blobless');
  const clone = cloneOf(origin, '--filter=blob:none');
  clone.write({ 'README.md': 'A later commit.' });
  gitIn(clone).commit('Describe');
  const project = await synced(clone, 'blobless');
  expect(await codeLinks(project)).toEqual(BUILT);
  expect(await project.findings('INCOMPLETE_HISTORY')).toMatchObject([
    { message: expect.stringContaining('git says') },
  ]);
  const { status, stderr } = await trk(clone, ['diff', 'HEAD~3', '--fail-on-regression']);
  expect([status, stderr]).toEqual([
    2,
    expect.stringMatching(/^trk: "HEAD~3" cannot be read: .*partial.*\n$/),
  ]);
});

test("where git refuses the repository, links stay and git's reason is shown", async () => {
  const origin = history();
  const project = await synced(origin, 'dubious');
  const env = {
    GIT_TEST_ASSUME_DIFFERENT_OWNER: '1',
    GIT_CONFIG_GLOBAL: '/dev/null',
    GIT_CONFIG_NOSYSTEM: '1',
  };
  const refused = await trk(origin, ['coverage', '--json'], env);
  expect([refused.json().covered, await codeLinks(project)]).toEqual([1, BUILT]);
  expect(refused.stderr).toMatch(/dubious ownership.*safe\.directory/);
  expect(await trk(origin, ['diff'], env)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('dubious'),
  });
  expect((await trk(origin, ['coverage'])).stderr).toBe('');
});

describe('`trk diff --fail-on-regression` finds the true base', () => {
  const GATE = ['diff', '--fail-on-regression', '--json'];
  const REGRESSED = [1, { coverage: { before: { covered: 1 }, after: { covered: 0 } } }];
  const verdict = async (...args) => trk(...args).then((result) => [result.status, result.json()]);

  function withSpecsInSubmodule() {
    const specs = folder({ 'specs/s.md': '# S\n## A' });
    gitIn(specs).commit('Specify');
    const repo = folder({ 'src/a.js': '// [[spec:s#a]]', 'CONSTITUTION.md': '# C' });
    const git = gitIn(repo);
    git('-c', 'protocol.file.allow=always', 'submodule', 'add', specs.root, 'docs');
    git.commit('Build');
    return { repo, git };
  }

  test('with the specs in a submodule, or after that was removed', async () => {
    const { repo, git } = withSpecsInSubmodule();
    repo.write({ 'src/a.js': '' });
    expect(await verdict(repo, GATE)).toMatchObject(REGRESSED);
    git('rm', '-f', 'docs');
    expect((await verdict(repo, GATE))[1]).toMatchObject({ coverage: { before: { covered: 1 } } });
  });

  test('or refuses, when that submodule is not checked out', async () => {
    expect(await trk(cloneOf(withSpecsInSubmodule().repo), GATE)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('the submodule docs is not checked out'),
    });
  });

  test('from a hook in a linked worktree, with the project in a subfolder', async () => {
    const main = folder({ 'app/docs/specs/s.md': '# S\n## A', 'app/src/a.js': '// [[spec:s#a]]' });
    const git = gitIn(main);
    git.commit('Build');
    const linked = folder({}, 'linked');
    git('worktree', 'add', linked.root);
    linked.write({ 'app/src/a.js': '' });
    const GIT_DIR = main.path('.git/worktrees/linked');
    const env = { GIT_DIR, GIT_INDEX_FILE: `${GIT_DIR}/index`, GIT_PREFIX: '' };
    expect(await verdict(linked, ['-C', 'app', ...GATE], env)).toMatchObject(REGRESSED);
  });
});

test('the files of a checkout are those that git lists', async () => {
  const names = [
    'plain',
    'local',
    'global',
    'forced',
    'ignored',
    'build/forced',
    'build/made',
    'logs/[id]/x',
  ];
  const repo = folder({
    'docs/tickets/T.md': '',
    '.gitignore': 'forced.js\nignored.js\nbuild/\nlogs/\n',
    ...Object.fromEntries(names.map((name) => [`${name}.js`, ''])),
  });
  const git = gitIn(repo);
  appendFileSync(repo.path('.git/info/exclude'), 'local.js\n');
  git('config', 'core.excludesFile', folder({ ignore: 'global.js' }).path('ignore'));
  git('add', '-f', 'forced.js', 'build/forced.js');
  git.commit('Start');
  git('worktree', 'add', 'trees/other');
  repo.write({ 'untracked.js': '' });
  const listed = git('ls-files', '--cached', '--others', '--exclude-standard').match(/.*\.js$/gm);
  expect(listed.sort()).toEqual(['build/forced.js', 'forced.js', 'plain.js', 'untracked.js']);
  expect((await (await synced(repo, 'listed')).keys('code')).sort()).toEqual(
    listed.map((path) => `code:${path}`),
  );
});

test('a project in a folder that an outer repository ignores is read all the same', async () => {
  const outer = folder({ '.gitignore': '*', 'a/b/docs/tickets/T.md': '', 'c/docs/tickets/T.md': '' });
  gitIn(outer);
  for (const inner of ['a/b', 'c'])
    expect((await trk(outer, ['sync', inner, '--json'])).json().kinds).toEqual({ ticket: 1 });
});

test('a path that is too long to store is a finding', async () => {
  const path = `${`${'é'.repeat(100)}/`.repeat(11)}a.js`;
  const project = await api.project({ 'docs/tickets/T.md': '', [path]: '' });
  gitIn(project).commit('Build [[ticket:T]]');
  await project.sync();
  expect([await project.keys(), await project.findings('UNREADABLE_FILE')]).toMatchObject([
    ['ticket:T'],
    [{ message: expect.stringContaining('over 2000 bytes') }],
  ]);
  await project.sync({ [path]: null });
  expect(await project.findings('UNREADABLE_FILE')).toEqual([]);
});

test('SARIF gives paths from the top of the checkout, and the fingerprint that GitHub reads', async () => {
  const repo = folder({ 'my app/docs/tickets/T.md': '', 'my app/src/a.js': '' });
  gitIn(repo).commit('Start');
  const [run] = (await trk(repo, ['-C', 'my app', 'export', '--format', 'sarif'])).json().runs;
  expect(run.results).toMatchObject([
    {
      locations: [{ physicalLocation: { artifactLocation: { uri: 'my%20app/src/a.js' } } }],
      partialFingerprints: { primaryLocationLineHash: expect.stringMatching(/:1$/) },
    },
  ]);
});
