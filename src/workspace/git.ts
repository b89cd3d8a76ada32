import { execFile, spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, systemCodeOf } from '../model/errors.js';

/**
 * A repository's own git settings can name programs to run, and reading it must run none. These switch off the
 * ones that plumbing and `log` would reach. No command here reads a file of the working tree, so no filter runs either.
 */
const INERT = ['core.fsmonitor=false', 'log.showSignature=false', 'protocol.allow=never'].flatMap(
  (setting) => ['-c', setting],
);
export const NO_DIFF_PROGRAMS = ['--no-ext-diff', '--no-textconv'];

/** git gives these to its hooks. They would tie every command to the hook's repository, and to the top of that. */
const REPOSITORY_VARIABLES =
  /^GIT_(DIR|WORK_TREE|IMPLICIT_WORK_TREE|COMMON_DIR|INDEX_FILE|PREFIX|(ALTERNATE_)?OBJECT_DIRECTOR(Y|IES)|SHALLOW_FILE)$/;
const MAX_OUTPUT = 2 ** 31 - 1;

/** A git command failed. The message is git's own reason, on one line. */
export class GitFailure extends Error {}

/** The top of the checkout that a folder lies in, as far as a `.git` shows it. */
export function checkoutAround(start: string): string | undefined {
  const stated = statedCheckout();
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    if (existsSync(join(folder, '.git')) || folder === stated?.GIT_WORK_TREE) return folder;
    if (dirname(folder) === folder) return undefined;
  }
}

/** A working tree whose repository lies elsewhere, and is known only by these two variables. */
function statedCheckout(): { GIT_DIR: string; GIT_WORK_TREE: string } | undefined {
  const { GIT_DIR, GIT_WORK_TREE } = process.env;
  return GIT_DIR && GIT_WORK_TREE
    ? { GIT_DIR: resolve(GIT_DIR), GIT_WORK_TREE: resolve(GIT_WORK_TREE) }
    : undefined;
}

function invocation(root: string, args: readonly string[]): [string[], NodeJS.ProcessEnv] {
  const inherited = Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name));
  const stated = statedCheckout();
  const env = {
    ...Object.fromEntries(inherited),
    ...(stated && checkoutAround(root) === stated.GIT_WORK_TREE && stated),
    GIT_OPTIONAL_LOCKS: '0',
    // Into a pipe, git would write each commit of a log apart.
    GIT_FLUSH: '0',
    GIT_NO_LAZY_FETCH: '1',
    GIT_ALLOW_PROTOCOL: '',
    LC_ALL: 'C',
  };
  return [['-C', root, '--no-pager', ...INERT, ...args], env];
}

/** Throws `GitFailure`. */
export async function gitBytes(root: string, args: readonly string[], input = ''): Promise<Buffer> {
  const [words, env] = invocation(root, args);
  const running = promisify(execFile)('git', words, { env, encoding: 'buffer', maxBuffer: MAX_OUTPUT });
  // A git that ends without reading its input has failed, and says so by its status.
  running.child.stdin?.on('error', () => undefined).end(input);
  try {
    return (await running).stdout;
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') throw new GitFailure('git is not installed');
    const said = (error as { stderr?: Buffer }).stderr?.toString() ?? messageOf(error);
    throw new GitFailure(
      said
        .replace(/^(fatal|error): /gm, '')
        .replace(/\s+/g, ' ')
        .trim()
        .slice(0, 500),
    );
  }
}

export async function git(root: string, args: readonly string[]): Promise<string> {
  return (await gitBytes(root, args)).toString().normalize('NFC');
}

/** `git`, for a question that may have no answer. Undefined outside a checkout, or when git fails or says nothing. */
export async function gitOrNothing(root: string, args: readonly string[]): Promise<string | undefined> {
  if (checkoutAround(root) === undefined) return undefined;
  return (await git(root, args).catch(() => '')).trim() || undefined;
}

/** A commit counts as its own ancestor. Both are given as hashes. */
export function isAncestor(root: string, earlier: string, later: string): Promise<boolean> {
  return git(root, ['merge-base', '--is-ancestor', earlier, later]).then(
    () => true,
    () => false,
  );
}

/** `git`, for callers that cannot wait. Undefined when it fails. */
export function gitSync(root: string, args: readonly string[]): string | undefined {
  const [words, env] = invocation(root, args);
  const { status, stdout } = spawnSync('git', words, { env, encoding: 'utf8', maxBuffer: MAX_OUTPUT });
  return status === 0 ? stdout.normalize('NFC') : undefined;
}

/** The commit that a name stands for. Undefined outside a checkout, or for an unknown name. Throws if git refuses. */
export async function commitNamed(root: string, name: string): Promise<string | undefined> {
  return (await commitAndPaths(root, name))?.commit;
}

/** `commitNamed` and `gitPaths`, in one run of git. */
export async function commitAndPaths(
  root: string,
  name: string,
  ...files: string[]
): Promise<{ commit: string; paths: string[] } | undefined> {
  if (checkoutAround(root) === undefined) return undefined;
  try {
    const lines = await revParse(root, files, '--verify', '--quiet', '--end-of-options', `${name}^{commit}`);
    return { commit: lines.pop() as string, paths: lines.map((path) => resolve(root, path)) };
  } catch (error) {
    if (/^$|^not a git repository \(or any/.test(messageOf(error))) return undefined;
    throw error;
  }
}

/** Where some of git's own files are, such as `index`. */
export async function gitPaths(root: string, ...names: string[]): Promise<string[]> {
  return (await revParse(root, names)).map((path) => resolve(root, path));
}

async function revParse(root: string, files: readonly string[], ...more: string[]): Promise<string[]> {
  const output = await git(root, ['rev-parse', ...files.flatMap((name) => ['--git-path', name]), ...more]);
  return output.trim().split('\n');
}

/** The path of a folder from the top of its checkout, with a closing slash. Empty at the top, or outside any. */
export function prefixInCheckout(root: string): string {
  const top = checkoutAround(root) ?? root;
  return top === root ? '' : `${relative(top, root).replaceAll(sep, '/')}/`;
}
