import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { spawnTrk } from '../support/cli.js';
import { sql } from '../support/database.js';
import { folder } from '../support/folders.js';

const repo = folder({ 'docs/specs/s.md': '# S\n## A' });
// Deep enough to rule out a Unix socket, and below a folder that only its owner can enter.
const home = folder().path(`a home/${'long'.repeat(30)}`);
const others = { DATABASE_URL: 'postgresql://app@127.0.0.1:1/app', PGPORT: '1', PGUSER: 'app' };
const env = { ...others, TRK_HOME: home, TRK_POSTGRES_BIN: '' };
const trk = (...args) => spawnTrk([...args, '--json'], { cwd: repo.root, env });
afterAll(() => trk('db', 'stop'));

test('the embedded database starts when needed, and keeps its data through a stop and a crash', async () => {
  expect((await trk('db', 'status')).json()).toMatchObject({ embedded: true, running: false });
  expect(existsSync(home)).toBe(false);

  const firstStarts = await Promise.all([trk('coverage'), trk('coverage')]);
  expect(firstStarts.map((each) => each.json())).toMatchObject(Array(2).fill({ revision: 1, total: 1 }));
  const { port } = (await trk('db', 'status')).json();
  await expect(sql(`postgresql://trk:guess@127.0.0.1:${port}/postgres`, 'SELECT 1')).rejects.toThrow(
    'password authentication failed',
  );

  expect([(await trk('db', 'stop')).json(), (await trk('db', 'stop')).json()]).toEqual([
    { stopped: true },
    { stopped: false },
  ]);
  expect((await trk('coverage', '--no-sync')).json()).toMatchObject({ revision: 1, total: 1 });

  const status = (await trk('db', 'status')).json();
  expect(status).toMatchObject({ running: true, port, projects: [{ slug: 'repo', revision: 1 }] });
  process.kill(status.pid, 'SIGKILL');
  while ((await trk('db', 'status')).json().running) await sleep(50);
  expect((await trk('coverage', '--no-sync')).json()).toMatchObject({ revision: 1, total: 1 });
});

test('an external database that cannot be used is named, without its password', async () => {
  const url = Object.assign(new URL(process.env.TRK_TEST_DATABASE_URL), {
    pathname: 'absent',
    password: 'secret',
  });
  const { status, stderr } = await spawnTrk(['coverage'], {
    cwd: repo.root,
    env: { TRK_DATABASE_URL: url.href },
  });
  expect([status, stderr.includes(`${url.host}/absent`), stderr.includes('secret')]).toEqual([
    2,
    true,
    false,
  ]);
});

test('a home that cannot be written to names the setting that moves it', async () => {
  const TRK_HOME = folder({ file: '' }).path('file/trk');
  expect(await spawnTrk(['coverage'], { cwd: repo.root, env: { TRK_HOME } })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('Set TRK_HOME to a folder that you can write to'),
  });
});

test('programs that are named and are not there make no database', async () => {
  const home = folder();
  const env = { TRK_HOME: home.root, TRK_POSTGRES_BIN: home.path('absent') };
  expect(await spawnTrk(['coverage'], { cwd: repo.root, env })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/TRK_POSTGRES_BIN has to name .*absent, and its pg_ctl did not run/),
  });
  expect(existsSync(home.path('postgres'))).toBe(false);
});

describe('data of an older major version', () => {
  const SYSTEM = '/usr/lib/postgresql';
  const older = (existsSync(SYSTEM) ? readdirSync(SYSTEM) : []).find((major) => major >= 15 && major < 18);

  (older ? test : test.skip)(
    'is made by the programs that the user names, and opens with those of its version',
    async () => {
      const home = folder();
      const run = (TRK_POSTGRES_BIN, ...args) =>
        spawnTrk([...args, '--json'], { cwd: repo.root, env: { TRK_HOME: home.root, TRK_POSTGRES_BIN } });
      try {
        expect((await run(`${SYSTEM}/${older}/bin`, 'coverage')).json()).toMatchObject({ total: 1 });
        expect((await run('', 'db', 'stop')).json()).toEqual({ stopped: true });
        expect((await run(home.path('absent'), 'coverage', '--no-sync')).json()).toMatchObject({ total: 1 });
        expect(await run('', 'backup', home.path('out.trk'))).toMatchObject({ status: 0 });
      } finally {
        await run('', 'db', 'stop');
      }
      expect(home.read('postgres/PG_VERSION').trim()).toBe(older);
    },
  );

  test('is left alone where that version is nowhere to be found', async () => {
    const home = folder({ 'postgres/PG_VERSION': '9.1\n', 'postgres/trk.password': 'unused' });
    expect((await spawnTrk(['coverage'], { cwd: repo.root, env: { TRK_HOME: home.root } })).stderr).toMatch(
      /needs PostgreSQL 9.1.*left untouched.*TRK_POSTGRES_BIN/,
    );
  });
});
