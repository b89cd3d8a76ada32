// A report asks the `trk serve` that watches its repository. Its answer has to be the one that it would give alone.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { runTrk, startTrkServe, useTrk } from '../support/cli.js';
import { folder, gitIn } from '../support/folders.js';

const { env } = useTrk();

async function served(name, ...flags) {
  const repo = folder({ 'docs/specs/s.md': '# S\n## A', 'src/a.js': '' }, name);
  gitIn(repo).commit('Start');
  const own = { ...env, TRK_HOME: folder().root };
  const server = await startTrkServe([repo.root, ...flags], { env: own });
  const servers = join(own.TRK_HOME, 'servers');
  return {
    repo,
    server,
    trk: (args, inner = '') => runTrk([...args, '--json'], { cwd: repo.path(inner), env: own }),
    pid: () => JSON.parse(readFileSync(join(servers, readdirSync(servers)[0]), 'utf8')).pid,
    announced: () => readdirSync(servers).length,
    /** Stops the server, and gives how often it was asked for the coverage. */
    asked: async () => (await server.stop()).stderr.match(/"CoverageTotals"/g)?.length ?? 0,
  };
}

test('a report is answered by the server that watches its repository, as the files are at that moment', async () => {
  const { repo, server, trk, asked, announced } = await served('asked');
  try {
    repo.write({ 'docs/specs/s.md': '# S\n## A\n## B', 'src/new.js': '// [[spec:s#a]]' });
    const answer = (await trk(['coverage'])).json();
    expect(answer).toMatchObject({ project: 'asked', total: 2, covered: 1 });
    expect((await trk(['coverage'], 'src')).json()).toEqual(answer);
    expect((await trk(['coverage', '--no-sync'])).json()).toEqual(answer);
    expect((await trk(['overview'])).json()).toMatchObject({ formats: ["trk's layout"] });

    repo.write({ 'trk.yaml': 'exclude: [' });
    expect(await trk(['coverage'])).toMatchObject({ status: 2, stdout: expect.stringContaining('trk.yaml') });
    repo.write({ 'trk.yaml': 'project: renamed' });
    expect((await trk(['coverage'])).json()).toMatchObject({ project: 'renamed', total: 2 });
  } finally {
    await server.stop();
  }
  expect([await asked(), announced()]).toEqual([2, 0]);
});

test('a server that is suspended, or was killed, is done without', async () => {
  const { repo, server, trk, pid } = await served('gone');
  try {
    process.kill(pid(), 'SIGSTOP');
    repo.write({ 'docs/specs/s.md': '# S\n## A\n## B' });
    expect((await trk(['coverage'])).json()).toMatchObject({ total: 2 });
  } finally {
    await server.stop('SIGKILL');
  }
  repo.write({ 'docs/specs/s.md': '# S\n## A\n## B\n## C' });
  expect((await trk(['coverage'])).json()).toMatchObject({ total: 3 });
});
