import { readFile } from 'node:fs/promises';
import { messageOf } from '../model/errors.js';
import type { Rename } from '../model/file-report.js';
import { kindOf } from '../model/keys.js';
import { marksIn } from '../readers/text/marks.js';
import { commitNamed, git, gitBytes, GitFailure, gitPaths, NO_DIFF_PROGRAMS } from './git.js';

/** A commit, and the renames that are staged on top of it. */
export interface GitState {
  /** The folder in which to run git. Paths are relative to it. */
  readonly root: string;
  readonly commit: string;
  readonly staged: readonly Rename[];
  /** In a shallow clone, the commits whose parents were left out. Each seems to have added every file. */
  readonly boundaries: readonly string[];
}

export interface GitHistory {
  /** Each file of each commit that names a ticket, by the path that it has now. */
  readonly touched: readonly { readonly path: string; readonly ticket: string }[];
  /** From each earlier path to the present one. */
  readonly renames: readonly Rename[];
  /** What the clone lacks, if it does not have all of its history. */
  readonly gap?: { readonly cause: string; readonly fix: string };
}

interface Change {
  readonly status: string;
  readonly path: string;
  readonly from?: string;
}

const CHANGES = ['-z', '--name-status', '--relative', ...NO_DIFF_PROGRAMS];

function changesIn(output: string): Change[] {
  const parts = output.split('\0');
  const changes: Change[] = [];
  for (let at = 0; at + 1 < parts.length;) {
    const status = (parts[at++] as string).trim().charAt(0);
    if (status === '') continue;
    const from = status === 'R' || status === 'C' ? parts[at++] : undefined;
    changes.push({ status, from, path: parts[at++] ?? '' });
  }
  return changes;
}

/** Undefined outside a checkout, or before its first commit. A failure is given, so that it can be reported. */
export async function gitStateOf(root: string): Promise<GitState | GitFailure | undefined> {
  try {
    const commit = await commitNamed(root, 'HEAD');
    if (commit === undefined) return undefined;
    const [staged, boundaries] = await Promise.all([
      stagedRenames(root, commit).catch(() => []),
      boundariesOf(root),
    ]);
    return { root, commit, staged, boundaries };
  } catch (error) {
    if (error instanceof GitFailure) return error;
    throw error;
  }
}

export async function boundariesOf(root: string): Promise<string[]> {
  const [file = ''] = await gitPaths(root, 'shallow');
  const listed = (await readFile(file, 'utf8').catch(() => '')).split('\n').filter(Boolean);
  if (listed.length === 0) return [];
  // A first commit is listed too when the depth just reaches it, though nothing is cut there.
  const objects = (await gitBytes(root, ['cat-file', '--batch'], `${listed.join('\n')}\n`)).toString();
  return listed.filter((id) => !new RegExp(`^${id} commit \\d+\\ntree \\w+\\nauthor `, 'm').test(objects));
}

async function stagedRenames(root: string, commit: string): Promise<Rename[]> {
  const output = await git(root, [
    'diff-index',
    '--cached',
    '--diff-filter=R',
    '--find-renames',
    ...CHANGES,
    commit,
  ]);
  return changesIn(output).map(({ from = '', path }) => ({ from, to: path }));
}

let last: { readonly state: string; readonly history: GitHistory } | undefined;

/** Reading a long history takes a while, so a server that watches a repository does it once for each commit. */
export async function historyOf(state: GitState): Promise<GitHistory> {
  if (last?.state !== JSON.stringify(state))
    last = { state: JSON.stringify(state), history: await readHistory(state) };
  return last.history;
}

const LOG = ['log', '--topo-order', '--no-merges', '--root', '--no-follow', '--no-notes', '--encoding=UTF-8'];

/** Telling that a renamed file was also edited takes its old contents, which a partial clone does not have. */
async function logOf({
  root,
  commit,
  boundaries,
}: GitState): Promise<{ log: string } & Pick<GitHistory, 'gap'>> {
  const read = (renames: string): Promise<string> =>
    git(root, [...LOG, '--format=%x00%x01%H%n%B%x00', renames, ...CHANGES, commit, '--', '.']);
  const shallow = {
    cause: 'This is a shallow clone, so its history is cut, and its oldest commits link nothing',
    fix: 'Fetch it all with `git fetch --unshallow`, or in GitHub Actions with `fetch-depth: 0`.',
  };
  try {
    return { log: await read('--find-renames'), gap: boundaries.length > 0 ? shallow : undefined };
  } catch (error) {
    const cause = `Files that were renamed and edited at once cannot be followed, since git says: ${messageOf(error)}`;
    return {
      log: await read('--find-renames=100%'),
      gap: { cause, fix: 'Clone the repository without --filter.' },
    };
  }
}

async function readHistory(state: GitState): Promise<GitHistory> {
  const { staged, boundaries } = state;
  const { log, gap } = await logOf(state);
  // Going back in time, this says what became of each path. Null is for a file that is no more.
  const fate = new Map<string, string | null>(staged.map(({ from, to }) => [from, to]));
  const renames = new Map(fate);
  const fateOf = (path: string): string | null => (fate.has(path) ? (fate.get(path) ?? null) : path);
  const touched: { path: string; ticket: string }[] = [];

  for (const entry of log.split('\0\x01').slice(1)) {
    if (boundaries.includes(entry.slice(0, entry.indexOf('\n')))) continue;
    const end = entry.indexOf('\0');
    const marks = entry
      .slice(0, end)
      .split('\n')
      .flatMap((line) => marksIn(line, 1));
    const tickets = marks.flatMap((mark) =>
      mark.type === 'reference' && kindOf(mark.reference) === 'ticket' ? mark.reference : [],
    );
    const changes = changesIn(`${entry.slice(end + 1)}\0`).map((change) => ({
      ...change,
      now: change.status === 'D' ? null : fateOf(change.path),
    }));
    for (const { now } of changes)
      if (now !== null) touched.push(...tickets.map((ticket) => ({ path: now, ticket })));
    // Before a path was taken by a rename, or after it was deleted, it named some other file.
    for (const { status, path } of changes) if (status === 'D' || status === 'R') fate.set(path, null);
    for (const { status, from, now } of changes) {
      if (status !== 'R' || from === undefined) continue;
      fate.set(from, now);
      if (!renames.has(from)) renames.set(from, now);
    }
  }
  return {
    gap,
    touched,
    renames: [...renames].flatMap(([from, to]) => (to === null || to === from ? [] : { from, to })),
  };
}
