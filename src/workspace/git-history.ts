import type { Rename } from '../model/file-report.js';
import { kindOf } from '../model/keys.js';
import { marksIn } from '../readers/text/marks.js';
import { git, NO_DIFF_PROGRAMS } from './git.js';

/** A commit, and the renames that are staged on top of it. */
export interface GitState {
  /** The folder in which to run git. Paths are relative to it. */
  readonly root: string;
  readonly commit: string;
  readonly staged: readonly Rename[];
}

export interface GitHistory {
  /** Each file of each commit that names a ticket, by the path that it has now. */
  readonly touched: readonly { readonly path: string; readonly ticket: string }[];
  /** From each earlier path to the present one. */
  readonly renames: readonly Rename[];
}

interface Change {
  readonly status: string;
  readonly path: string;
  readonly from?: string;
}

const CHANGES = ['-z', '--name-status', '--find-renames', '--relative', ...NO_DIFF_PROGRAMS];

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

export async function stagedRenames(root: string, commit: string): Promise<Rename[]> {
  const output = await git(root, ['diff-index', '--cached', '--diff-filter=R', ...CHANGES, commit]);
  return changesIn(output).map(({ from = '', path }) => ({ from, to: path }));
}

let last: { readonly state: string; readonly history: GitHistory } | undefined;

/** Reading a long history takes a while, so a server that watches a repository does it once for each commit. */
export async function historyOf(state: GitState): Promise<GitHistory> {
  if (last?.state !== JSON.stringify(state))
    last = { state: JSON.stringify(state), history: await readHistory(state) };
  return last.history;
}

async function readHistory({ root, commit, staged }: GitState): Promise<GitHistory> {
  const options = [
    '--topo-order',
    '--no-merges',
    '--root',
    '--no-follow',
    '--no-notes',
    '--encoding=UTF-8',
    '--format=%x00%x01%B%x00',
  ];
  const log = await git(root, ['log', ...options, ...CHANGES, commit, '--', '.']);
  // Going back in time, this says what became of each path. Null is for a file that is no more.
  const fate = new Map<string, string | null>(staged.map(({ from, to }) => [from, to]));
  const renames = new Map(fate);
  const fateOf = (path: string): string | null => (fate.has(path) ? (fate.get(path) ?? null) : path);
  const touched: { path: string; ticket: string }[] = [];

  for (const entry of log.split('\0\x01').slice(1)) {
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
    touched,
    renames: [...renames].flatMap(([from, to]) => (to === null || to === from ? [] : { from, to })),
  };
}
