import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { appendFile, chown, mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { connect, createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf, TrkError } from '../../model/errors.js';
import { renameUnlessPresent, RUN_AS, runProgram } from './programs.js';
import { idleMinutes, keepInUse, stopWhenIdle } from './usage.js';

const HOST = '127.0.0.1';
const USER = 'trk';
const PASSWORD_FILE = 'trk.password';
const LOG_FILE = 'trk.log';
const START_TIME_LIMIT = 60_000;
const UNWRITABLE = /\b(EACCES|EPERM|EROFS|ENOTDIR|ENOENT|ENOSPC)\b|Permission denied|Read-only file system/;

const SETTINGS = `
listen_addresses = '${HOST}'
unix_socket_directories = ''
log_checkpoints = off
jit = off
`;

export interface Cluster {
  readonly folder: string;
  readonly initialised: boolean;
  /** Null when the server is not accepting connections. */
  readonly server: { readonly pid: number; readonly port: number } | null;
}

export async function clusterIn(home: string): Promise<Cluster> {
  const folder = join(home, 'postgres');
  const [pid, , , port, , , , state] = (await textOf(join(folder, 'postmaster.pid'))).split('\n');
  // A crash leaves the file behind, so both the process and the port have to answer for it.
  const running = state?.trim() === 'ready' && isAlive(Number(pid)) && (await accepts(Number(port)));
  const server = running ? { pid: Number(pid), port: Number(port) } : null;
  return { folder, initialised: existsSync(join(folder, PASSWORD_FILE)), server };
}

/** The process that holds the data folder, if it is alive. */
export async function serverPidIn(home: string): Promise<number | undefined> {
  const pid = Number((await textOf(join(home, 'postgres', 'postmaster.pid'))).split('\n')[0]);
  return pid && isAlive(pid) ? pid : undefined;
}

export async function urlOf({ folder, server }: Cluster): Promise<string> {
  const password = await readFile(join(folder, PASSWORD_FILE), 'utf8');
  return `postgresql://${USER}:${password}@${HOST}:${server?.port}/postgres?sslmode=disable`;
}

/** The URL of the embedded database, which is created and started if need be. It stays up until it has been idle a while. */
export async function startCluster(home: string, onProgress?: (step: string) => void): Promise<string> {
  const minutes = idleMinutes(process.env);
  try {
    await keepInUse(home, minutes);
    let cluster = await clusterIn(home);
    if (!cluster.initialised) {
      onProgress?.(`Creating a database in ${cluster.folder}`);
      await initialise(home, cluster.folder);
    }
    const deadline = Date.now() + START_TIME_LIMIT;
    for (let failures = 0; !cluster.server; cluster = await clusterIn(home)) {
      const port = await portFor(cluster.folder);
      const start = (data: string): string[] => [
        'start',
        '-w',
        '-l',
        join(data, LOG_FILE),
        '-o',
        `-p ${port}`,
      ];
      const { ok, output } = await runProgram(home, 'pg_ctl', cluster.folder, start);
      // Another command may be starting the server just now, or the port was taken a moment ago.
      const contended = existsSync(join(cluster.folder, 'postmaster.pid'));
      if ((!ok && !contended && ++failures === 3) || Date.now() > deadline) {
        const log = (await textOf(join(cluster.folder, LOG_FILE))).trim().split('\n').slice(-3).join('\n');
        throw new Error(log || output);
      }
      if (!ok) await sleep(200);
      else if (minutes > 0) stopWhenIdle(home, minutes);
    }
    return await urlOf(cluster);
  } catch (error) {
    if (error instanceof TrkError) throw error;
    const message = `The database in ${home} did not start: ${messageOf(error)}`;
    const advice = UNWRITABLE.test(message)
      ? '\nSet TRK_HOME to a folder that you can write to, or TRK_DATABASE_URL to a Postgres of your own.'
      : '';
    throw new TrkError('SERVICE_UNAVAILABLE', message + advice);
  }
}

/** Gives false when the server was not running. */
export async function stopCluster(home: string): Promise<boolean> {
  const { folder, server } = await clusterIn(home);
  if (!server) return false;
  const { ok, output } = await runProgram(home, 'pg_ctl', folder, () => ['stop', '-w', '-m', 'fast']);
  if (!ok) throw new TrkError('SERVICE_UNAVAILABLE', `The database in ${home} did not stop: ${output}`);
  return true;
}

/** Made aside and then renamed, so that neither a crash nor a second first start can leave half a database. */
async function initialise(home: string, folder: string): Promise<void> {
  await mkdir(home, { recursive: true });
  const staging = await mkdtemp(`${folder}.`);
  const data = join(staging, 'data');
  try {
    const password = randomBytes(24).toString('hex');
    await mkdir(data, { mode: 0o700 });
    await writeFile(join(staging, PASSWORD_FILE), password, { mode: 0o600 });
    for (const path of RUN_AS ? [staging, data, join(staging, PASSWORD_FILE)] : [])
      await chown(path, RUN_AS?.uid ?? 0, RUN_AS?.gid ?? 0);
    const options = ['-U', USER, '-A', 'scram-sha-256', '-E', 'UTF8'];
    const initdb = (locale: string): ReturnType<typeof runProgram> =>
      runProgram(home, 'initdb', data, (path) => [
        ...options,
        `--pwfile=${path}/../${PASSWORD_FILE}`,
        `--locale=${locale}`,
      ]);
    // Under the plain C locale, search would not fold the case of letters beyond ASCII.
    let outcome = await initdb('C.UTF-8');
    for (const fallback of ['en_US.UTF-8', 'C']) if (!outcome.ok) outcome = await initdb(fallback);
    if (!outcome.ok) throw new Error(outcome.output);

    await writeFile(join(data, 'pg_hba.conf'), `host all ${USER} ${HOST}/32 scram-sha-256\n`);
    await appendFile(join(data, 'postgresql.conf'), SETTINGS);
    await writeFile(join(data, PASSWORD_FILE), password, { mode: 0o600 });
    await renameUnlessPresent(data, folder);
  } finally {
    await rm(staging, { recursive: true, force: true });
  }
}

/** The port of the last start if it is free, so that a server that is still up finds its database again. */
async function portFor(folder: string): Promise<number> {
  const last = Number(/"-p" "(\d+)"/.exec(await textOf(join(folder, 'postmaster.opts')))?.[1] ?? 0);
  return freePort(last).catch(() => freePort(0));
}

async function freePort(wanted: number): Promise<number> {
  const server = createServer().listen(wanted, HOST);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, HOST);
  try {
    await once(socket, 'connect');
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch {
    return false;
  }
}

function textOf(path: string): Promise<string> {
  return readFile(path, 'utf8').catch(() => '');
}

const WATCH_MILLISECONDS = 1000;

/** Starts the server again whenever it crashes, until the returned function is called. One that was stopped stays so. */
export function restartOnCrash(home: string, onFailure: (error: unknown) => void): () => Promise<void> {
  const stopped = new AbortController();
  const watching = (async () => {
    while (await sleep(WATCH_MILLISECONDS, true, { signal: stopped.signal }).catch(() => false)) {
      const [pid] = (await textOf(join(home, 'postgres', 'postmaster.pid'))).split('\n');
      if (pid && !isAlive(Number(pid))) await startCluster(home).catch(onFailure);
    }
  })();
  return () => {
    stopped.abort();
    return watching;
  };
}
