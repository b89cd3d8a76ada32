import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/**
 * A repository's own git settings can name programs to run, and reading it must run none. These switch off the
 * ones that plumbing and `log` would reach. No command here looks at the working tree, so no filter runs either.
 */
const INERT = ['core.fsmonitor=false', 'log.showSignature=false', 'protocol.allow=never'].flatMap(
  (setting) => ['-c', setting],
);
export const NO_DIFF_PROGRAMS = ['--no-ext-diff', '--no-textconv'];

export async function gitBytes(root: string, args: readonly string[], input = ''): Promise<Buffer> {
  const env = { ...process.env, GIT_OPTIONAL_LOCKS: '0', GIT_NO_LAZY_FETCH: '1', GIT_ALLOW_PROTOCOL: '' };
  const running = promisify(execFile)('git', ['-C', root, '--no-pager', ...INERT, ...args], {
    env,
    encoding: 'buffer',
    maxBuffer: 2 ** 31 - 1,
  });
  // A git that ends without reading its input has failed, and says so by its status.
  running.child.stdin?.on('error', () => undefined).end(input);
  return (await running).stdout;
}

export async function git(root: string, args: readonly string[]): Promise<string> {
  return (await gitBytes(root, args)).toString().normalize('NFC');
}

/** The commit that a name stands for, if the folder is in a checkout, git is installed and the name is known. */
export async function commitNamed(root: string, name: string): Promise<string | undefined> {
  try {
    return (
      await git(root, ['rev-parse', '--verify', '--quiet', '--end-of-options', `${name}^{commit}`])
    ).trim();
  } catch {
    return undefined;
  }
}

export function headCommit(root: string): Promise<string | undefined> {
  return commitNamed(root, 'HEAD');
}
