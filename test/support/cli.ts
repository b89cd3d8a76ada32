import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { createDatabase } from './database.js';
import { ROOT } from './folders.js';

function start(args, { cwd = process.env.TRK_TEST_SCRATCH, env = {} }) {
  return spawn(process.execPath, [join(ROOT, 'dist/cli/main.js'), ...args], {
    cwd,
    env: { ...process.env, ...env },
  });
}

/** A command reports its progress only when it is slow, which depends on the machine. */
const PROGRESS = /^(Reading files: |Storing \d|Creating a database in ).*\n/gm;

/** Runs the built command to its end. */
export async function runTrk(args, { input = '', ...options } = {}) {
  const child = start(args, options);
  child.stdin.end(input);
  const [stdout, stderr, [status]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { status, stdout, stderr: stderr.replace(PROGRESS, ''), json: () => JSON.parse(stdout) };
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
export function useTrk() {
  const env = {};
  let database;
  beforeAll(async () => {
    database = await createDatabase();
    env.TRK_DATABASE_URL = database.url;
  });
  afterAll(() => database.drop());
  return Object.assign((repo, ...args) => runTrk(args, { cwd: repo?.root, env }), { env });
}
