import fc from 'fast-check';
import { replayHistory } from '../../src/client/replay.js';
import { useTrk } from '../support/cli.js';
import { projectOn, useServer } from '../support/server.js';
import { covers, repository, SPEC, WHOLE } from './support.js';

const api = useServer();
const trk = useTrk();
const replay = (slug, { root }, options) => replayHistory(api.client, slug, root, {}, options);
const atCommit = (slug, commit, selection) =>
  api
    .data(`{ project(slug: "${slug}", gitCommit: "${commit}") { ${selection} } }`)
    .then((data) => data.project);

test('the replayed revision of a commit equals a fresh sync of that commit', async () => {
  const pick = fc.constantFrom;
  const edit = fc.oneof(
    fc.tuple(
      pick('docs/specs/s.md', 'docs/specs/old/s.md'),
      pick(null, '# S\n\n## A\n\nOne.\n', '# S\n\n## A\n\nOther.\n\n## B\n', '---\n[unclosed\0'),
    ),
    fc.tuple(
      pick('docs/tickets/T.md', 'docs/tickets/U.md'),
      pick(
        null,
        '---\nstatus: done\nimplements: s#a\n---\n',
        '---\ncode: src/*.js\n---\n',
        '---\nid: "a\\0"\n---\n',
      ),
    ),
    fc.tuple(
      pick('docs/adr/0001-a.md'),
      pick(null, '# A\n\nStatus: accepted\n\nOne.', '# A\n\nStatus: accepted\n\nTwo.'),
    ),
    fc.tuple(pick('src/a.js', 'src/b.js', 'src/a.test.js'), pick(null, covers('a'), covers('a', 'b'), '')),
    fc.tuple(pick('trk.yaml'), pick(null, 'exclude: [src/b.js]')),
  );
  const step = fc.tuple(fc.array(edit, { minLength: 1, maxLength: 4 }), pick('Work', 'For [[ticket:T]]'));
  let runs = 0;
  const property = fc.asyncProperty(fc.array(step, { minLength: 4, maxLength: 7 }), async (steps) => {
    const [repo, slug] = [repository(), `replayed${++runs}`];
    const fresh = new Map();
    for (const [edits, message] of steps) {
      const commit = repo.commit({ 'CONSTITUTION.md': '## Rule', ...Object.fromEntries(edits) }, message);
      const project = projectOn(api, `${slug}-${fresh.size}`, repo);
      await project.sync();
      fresh.set(commit, await project.ask(WHOLE));
    }
    await replay(slug, repo);
    for (const [commit, answer] of fresh) expect(await atCommit(slug, commit, WHOLE)).toEqual(answer);
  });
  await fc.assert(property, { seed: 21, numRuns: Number(process.env.TRK_TEST_RUNS ?? 6) });
}, 300_000);

function history() {
  const repo = repository('past');
  const hashes = [
    repo.commit({ 'notes.txt': 'No plans yet' }),
    repo.commit(SPEC, 'Specify'),
    repo.commit({ 'notes.txt': 'More' }),
  ];
  repo.git('tag', '-a', 'v1', '-m', 'First');
  repo.git('checkout', '-b', 'side');
  const side = repo.commit({ 'src/a.js': covers('a') });
  repo.commit({ 'src/b.js': covers('b') });
  repo.git('checkout', 'main');
  repo.git('merge', '--no-ff', '--no-commit', 'side');
  hashes.push(repo.commit({}, 'Merge side'), repo.commit({ 'src/b.js': null }, 'Drop B'));
  return { repo, hashes, side };
}

test('a replay gives revisions their dates, authors and tags, and leaves the checkout alone', async () => {
  const { repo, hashes, side } = history();
  repo.write({ 'src/a.js': 'An edit that is not committed' });
  expect((await trk(repo, 'sync', '--history', '--json')).json()).toMatchObject({
    commits: 5,
    revision: 3,
    baselines: 1,
  });
  expect(repo.git('status', '--short')).toBe(' M src/a.js\n');
  const query = '{ project(slug: "past") { commits { nodes { at actor summary gitCommit } } } }';
  expect((await trk(repo, 'query', query)).json().data.project.commits.nodes).toEqual([
    { at: '2024-01-07T12:00:00.000Z', actor: 'Ada', summary: 'Drop B', gitCommit: hashes[4] },
    { at: '2024-01-06T12:00:00.000Z', actor: 'Ada', summary: 'Merge side', gitCommit: hashes[3] },
    { at: '2024-01-02T12:00:00.000Z', actor: 'Ada', summary: 'Specify', gitCommit: hashes[1] },
  ]);
  expect((await trk(repo, 'projects', '--json')).json().projects).toMatchObject([
    {
      slug: 'past',
      coverage: { total: 2, covered: 1 },
      trend: [0, 100, 50].map((coverage) => ({ coverage })),
    },
  ]);
  const at = (when) => trk(repo, 'coverage', '--no-sync', '--json', '--at', when);
  const answers = [];
  for (const when of ['v1', hashes[2].slice(0, 8), 'HEAD~1', '2024-01-06']) answers.push(await at(when));
  expect(answers.map((answer) => answer.json().revision)).toEqual([1, 1, 2, 2]);
  expect((await at(side)).stdout).toContain('first-parent');
});

test('a replay that was stopped goes on, and one can start later', async () => {
  const { repo, hashes } = history();
  const stop = (step) => expect(step).not.toContain('commit 4 of');
  await expect(replay('stopped', repo, { onProgress: stop })).rejects.toThrow('commit 4 of');
  expect(await replay('stopped', repo)).toMatchObject({ commits: 2, revision: 3, baselines: 1 });
  expect(await replay('stopped', repo)).toMatchObject({ commits: 0, revision: 3, baselines: 0 });
  expect(await atCommit('stopped', hashes[0], 'revision')).toEqual({ revision: 0 });
  expect(await replay('by-ref', repo, { since: 'side' })).toMatchObject({ commits: 2, revision: 2 });
  expect(await replay('by-date', repo, { since: new Date('2024-01-07') })).toMatchObject({ commits: 1 });
});

test('throughput dates tickets by the commits that started and finished them', async () => {
  const repo = repository();
  const ticket = (status) => `---\nstatus: ${status}\n---\n`;
  repo.commit({ 'docs/tickets/old.md': ticket('done'), 'docs/tickets/T.md': ticket('todo') });
  for (const text of [ticket('in-progress'), ticket('done'), `${ticket('done')}Reworded.`])
    repo.commit({ 'docs/tickets/T.md': text });
  await replay('pace', repo);
  const pace =
    'throughput(now: "2024-01-05T00:00:00Z", weeks: 1) { undatedStories weeks { stories medianCycleHours } }';
  expect(await projectOn(api, 'pace').ask(pace)).toEqual({
    throughput: { undatedStories: 1, weeks: [{ stories: 1, medianCycleHours: 24 }] },
  });
});

test('a project with other revisions is never rewritten', async () => {
  const { repo } = history();
  await projectOn(api, 'synced', repo).sync();
  await expect(replay('synced', repo)).rejects.toThrow('--project synced-history');
  const input = {
    expectedSyncCount: 1,
    files: [],
    gitCommit: 'abcd',
    committedAt: '2020-01-01T00:00:00Z',
    replay: { author: 'A', subject: 'S' },
  };
  expect((await projectOn(api, 'synced').refusal('syncFiles', input)).message).toContain('never rewritten');
});

test('a commit whose settings cannot be read is skipped, and files may turn into folders', async () => {
  const repo = repository();
  repo.commit({ ...SPEC, 'src/a.js/inner.js': covers('a') });
  const broken = repo.commit({ 'trk.yaml': '[', 'src/a.js': null, 'src/b.js': covers('b') });
  const last = repo.commit({ 'trk.yaml': null, 'src/a.js': covers('a') });
  expect((await replay('odd', repo)).skipped).toMatchObject([{ commit: broken }]);
  expect(await projectOn(api, 'odd').keys('code')).toEqual(['code:src/a.js', 'code:src/b.js']);
  expect(await atCommit('odd', last, 'revision')).toEqual({ revision: 2 });
});
