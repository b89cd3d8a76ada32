import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';

/** The most output that is kept. What comes after it is dropped, and the result says so. */
const MAX_OUTPUT_BYTES = 8 * 1024 * 1024;
const STOP_SIGNALS = ['SIGINT', 'SIGTERM'] as const;

export interface CommandOptions {
  readonly cwd: string;
  /** After this the command is killed, with all that it started. */
  readonly seconds: number;
  readonly env?: Readonly<Record<string, string>>;
}

export interface CommandResult {
  /** Null when a signal ended it. */
  readonly status: number | null;
  readonly timedOut: boolean;
  readonly truncated: boolean;
  readonly stdout: string;
  readonly stderr: string;
}

/** Runs one of the repository's shell commands. Only a command that the user typed for that purpose may call this. */
export async function runCommand(
  command: string,
  { cwd, seconds, env }: CommandOptions,
): Promise<CommandResult> {
  const inGroup = process.platform !== 'win32';
  const child = spawn(command, {
    cwd,
    env: { ...process.env, ...env },
    shell: true,
    detached: inGroup,
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const chunks = { stdout: [] as Buffer[], stderr: [] as Buffer[] };
  let bytes = 0;
  for (const name of ['stdout', 'stderr'] as const) {
    child[name].on(
      'data',
      (chunk: Buffer) => (bytes += chunk.length) <= MAX_OUTPUT_BYTES && chunks[name].push(chunk),
    );
  }
  const killGroup = (): void => {
    try {
      if (inGroup && child.pid !== undefined) process.kill(-child.pid, 'SIGKILL');
      // Windows has no groups, and killing the shell alone would leave what it started running.
      else if (child.exitCode === null)
        spawnSync('taskkill', ['/pid', String(child.pid), '/t', '/f'], { windowsHide: true });
    } catch {
      // All of it has ended already.
    }
  };
  // A group of its own does not get the terminal's Ctrl-C, so that is passed on.
  const interrupt = (signal: NodeJS.Signals): void => {
    killGroup();
    process.kill(process.pid, signal);
  };
  for (const signal of STOP_SIGNALS) process.once(signal, interrupt);
  let timedOut = false;
  const timer = setTimeout(() => {
    timedOut = true;
    killGroup();
    // Something that left the group may still hold the pipes open.
    child.stdout.destroy();
    child.stderr.destroy();
  }, seconds * 1000);
  child.once('exit', killGroup);

  try {
    const [status] = (await once(child, 'close')) as [number | null];
    const [stdout, stderr] = [
      Buffer.concat(chunks.stdout).toString(),
      Buffer.concat(chunks.stderr).toString(),
    ];
    return { status, timedOut, truncated: bytes > MAX_OUTPUT_BYTES, stdout, stderr };
  } finally {
    clearTimeout(timer);
    for (const signal of STOP_SIGNALS) process.off(signal, interrupt);
  }
}
