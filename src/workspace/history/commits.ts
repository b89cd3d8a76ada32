import { messageOf } from '../../model/errors.js';
import type { Rename } from '../../model/file-report.js';
import type { GitState } from '../git-history.js';
import { git, gitBytes, NO_DIFF_PROGRAMS } from '../git.js';
import type { HistoryCache } from './cache.js';

export interface Change {
  /** `A`, `M`, `D`, `T`, or `R` for a rename. */
  readonly status: string;
  readonly path: string;
  readonly from?: string;
  /** The ids of the file's contents before and after. */
  readonly blobs: readonly [string, string];
  /** The path that the file has now, or null if it is gone. */
  readonly now: string | null;
}

export interface Commit {
  readonly message: string;
  readonly changes: readonly Change[];
}

export interface GitHistory {
  /** Newest first, without merges and the boundaries of a shallow clone. */
  readonly commits: readonly Commit[];
  /** From each earlier path to the present one. */
  readonly renames: readonly Rename[];
  /** What the clone lacks, if it does not have all of its history. */
  readonly gap?: { readonly cause: string; readonly fix: string };
}

const SHALLOW = {
  cause: 'This is a shallow clone, so its history is cut, and its oldest commits link nothing',
  fix: 'Fetch it all with `git fetch --unshallow`, or in GitHub Actions with `fetch-depth: 0`.',
};

export async function historyOf(state: GitState, cache: HistoryCache): Promise<GitHistory> {
  const { root, commit, boundaries, staged } = state;
  const walk = ['--topo-order', '--no-merges', commit, '--', '.'];
  // With nothing cached there is no need to list the commits first. Should this fail, the long way says why.
  const whole = cache.wasEmpty
    ? await readLog(root, ['--find-renames', ...walk]).catch(() => undefined)
    : undefined;
  const listed = whole ? [...whole.keys()] : (await git(root, ['rev-list', ...walk])).split('\n');
  const ids = listed.filter((id) => id !== '' && !boundaries.includes(id));
  try {
    const commits = await cache.all(ids, async (unknown) =>
      whole ? unknown.map((id) => whole.get(id) as string) : readCommits(root, unknown, '--find-renames'),
    );
    return { ...followRenames(commits, staged), gap: boundaries.length > 0 ? SHALLOW : undefined };
  } catch (error) {
    // Telling that a renamed file was also edited takes its old contents, which a partial clone does not have.
    const cause = `Files that were renamed and edited at once cannot be followed, since git says: ${messageOf(error)}`;
    const gap = { cause, fix: 'Clone the repository without --filter.' };
    return { ...followRenames(await readCommits(root, ids, '--find-renames=100%'), staged), gap };
  }
}

const LOG = ['log', '--root', '--no-follow', '--no-notes', '--encoding=UTF-8'];
const RAW = ['-z', '--raw', '--no-abbrev', '--relative', '--format=%x00%x01%H%n%B%x00', ...NO_DIFF_PROGRAMS];

async function readCommits(root: string, ids: readonly string[], renames: string): Promise<string[]> {
  const entries = await readLog(root, [renames, '--stdin', '--no-walk=unsorted'], `${ids.join('\n')}\n`);
  return ids.map((id) => entries.get(id) ?? '\0');
}

/** By the id of each commit what git prints of it, which is also what is cached: its message, a NUL and its changes. */
async function readLog(root: string, args: readonly string[], input?: string): Promise<Map<string, string>> {
  const log = await gitBytes(root, [...LOG, ...RAW, ...args], input);
  const entries = new Map<string, string>();
  for (let at = 0, end; at < log.length; at = end) {
    // The whole may be longer than a string can be.
    end = log.indexOf(ENTRY, at + PIECE_BYTES);
    if (end < 0) end = log.length;
    for (const entry of log.toString('utf8', at, end).normalize('NFC').split(ENTRY).slice(1)) {
      const start = entry.indexOf('\n');
      entries.set(entry.slice(0, start), entry.slice(start + 1));
    }
  }
  return entries;
}

const ENTRY = '\0\x01';
const PIECE_BYTES = 1 << 16;
/** A line of `--raw -z`. A rename or a copy has two paths. */
const CHANGE = /:\d+ \d+ (\w+) (\w+) (?:([RC])\d*\0([^\0]*)|(\w)\d*)\0([^\0]*)/g;

function followRenames(entries: readonly string[], staged: readonly Rename[]): Omit<GitHistory, 'gap'> {
  // Going back in time, this says what became of each path. Null is for a file that is no more.
  const fate = new Map<string, string | null>(staged.map(({ from, to }) => [from, to]));
  const renames = new Map(fate);
  const changeOf = (found: RegExpExecArray): Change => {
    const [status, path] = [(found[3] ?? found[5]) as string, found[6] as string];
    const known = fate.get(path);
    const now = status === 'D' ? null : known === undefined ? path : known;
    return { status, path, from: found[4], blobs: [found[1] as string, found[2] as string], now };
  };
  const commits = entries.map((entry) => {
    const end = (CHANGE.lastIndex = entry.indexOf('\0'));
    const changes: Change[] = [];
    for (let found; (found = CHANGE.exec(entry));) changes.push(changeOf(found));
    // Before a path was taken by a rename, or after it was deleted, it named some other file.
    for (const { status, path } of changes) if (status === 'D' || status === 'R') fate.set(path, null);
    for (const { status, from, now } of changes) {
      if (status !== 'R' || from === undefined) continue;
      fate.set(from, now);
      if (!renames.has(from)) renames.set(from, now);
    }
    return { message: entry.slice(0, end), changes };
  });
  return {
    commits,
    renames: [...renames].flatMap(([from, to]) => (to === null || to === from ? [] : { from, to })),
  };
}

/** The texts of some blobs, by id. One that the clone lacks is left out. */
export async function readBlobs(root: string, ids: readonly string[]): Promise<Map<string, string>> {
  const output = await gitBytes(root, ['cat-file', '--batch'], `${[...new Set(ids)].join('\n')}\n`);
  const texts = new Map<string, string>();
  for (let at = 0, end; (end = output.indexOf('\n', at)) >= 0;) {
    const [id = '', type, size] = output.toString('latin1', at, end).split(' ');
    at = size === undefined ? end + 1 : end + 2 + Number(size);
    if (type === 'blob') texts.set(id, output.toString('utf8', end + 1, at - 1));
  }
  return texts;
}
