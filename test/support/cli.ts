import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { loadChunk } from '../../src/cli/bundle.js';
import { createDatabase } from './database.js';
import { ROOT } from './folders.js';

const ENV = { ...process.env };

function start(args, { cwd = ENV.TRK_TEST_SCRATCH, env = {} }) {
  return spawn(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...args], { cwd, env: { ...ENV, ...env } });
}

/** A command reports its progress only when it is slow, which depends on the machine. */
const PROGRESS = /^(Reading files: |Storing \d|Creating a database in |Replaying commit ).*\n/gm;

function outcome(status, stdout, stderr) {
  return { status, stdout, stderr: stderr.replace(PROGRESS, ''), json: () => JSON.parse(stdout) };
}

/** Runs the built command to its end, in a process of its own. */
export async function spawnTrk(args, { input = '', ...options } = {}) {
  const child = start(args, options);
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return outcome(status, stdout, stderr);
}

function capture(stream) {
  const chunks = [];
  const spy = jest.spyOn(stream, 'write').mockImplementation((chunk) => chunks.push(Buffer.from(chunk)) > 0);
  return () => (spy.mockRestore(), Buffer.concat(chunks).toString());
}

let isBusy = false;

/**
 * `spawnTrk`, but in this process, where a command takes a tenth of the time. It is the same bundle. Commands that run
 * at once, or that read their input, get a process each.
 */
export async function runTrk(args, options = {}) {
  if (isBusy || options.input) return spawnTrk(args, options);
  isBusy = true;
  const { runCommandLine } = loadChunk('program.cjs');
  const [folder, env] = [process.cwd(), process.env];
  process.chdir(options.cwd ?? ENV.TRK_TEST_SCRATCH);
  process.env = { ...ENV, ...options.env };
  const streams = [capture(process.stdout), capture(process.stderr)];
  const [{ reason }] = await Promise.allSettled([runCommandLine(args)]);
  const result = outcome(process.exitCode ?? 0, ...streams.map((finish) => finish()));
  Object.assign(process, { env, exitCode: undefined });
  process.chdir(folder);
  isBusy = false;
  if (reason) throw reason;
  return result;
}

/** Starts `trk serve` on a free port, and waits until it is serving. */
export async function startTrkServe(args, options) {
  const child = start(['serve', '--port', '0', '--json', ...args], options);
  const [stderr, closed] = [text(child.stderr), once(child, 'close')];
  const stop = async (signal = 'SIGTERM') => {
    child.kill(signal);
    return { status: (await closed)[0], stderr: await stderr };
  };
  for await (const line of createInterface(child.stdout)) {
    const { url, project } = JSON.parse(line);
    if (!url) continue;
    child.stdout.resume();
    return { url, project, stop };
  }
  throw new Error(`trk serve ended: ${await stderr}`);
}

/** Gives a test file the command, on a database of its own: `trk(repo, 'coverage', '--json')`. */
export function useTrk(run = runTrk) {
  const env = {};
  let database;
  beforeAll(async () => {
    database = await createDatabase({ migrated: true });
    env.TRK_DATABASE_URL = database.url;
  });
  afterAll(() => database.drop());
  return Object.assign((repo, ...args) => run(args, { cwd: repo?.root, env }), { env });
}
