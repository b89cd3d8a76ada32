// Reads the files of one commit after another, as a sync of each would.
import { invalid, TrkError } from '../model/errors.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { groupBy } from '../model/lists.js';
import { readChanges, type WorkspaceChanges } from './changes.js';
import { openExported } from './git-base.js';
import { boundariesOf } from './git-history.js';
import { withExport } from './git-tree.js';
import { commitNamed, git } from './git.js';
import { newWatchState } from './watch-state.js';
import { isStillValidAfter, type Workspace } from './workspace.js';

export interface PastCommit {
  readonly hash: string;
  readonly committedAt: Date;
  readonly author: string;
  readonly subject: string;
  readonly tags: readonly string[];
}

/** The first-parent history of HEAD, oldest first. */
export async function firstParentsOf(root: string): Promise<PastCommit[]> {
  const head = await commitNamed(root, 'HEAD');
  if (head === undefined) throw invalid(`${root} has no git history to replay.`);
  const [log, refs] = await Promise.all([
    git(root, [
      'log',
      '--first-parent',
      '--reverse',
      '--no-notes',
      '--encoding=UTF-8',
      '-z',
      '--format=%H%n%ct%n%aN%n%s',
      head,
      '--',
    ]),
    git(root, ['for-each-ref', '--format=%(objectname) %(*objectname) %(refname:strip=2)', 'refs/tags']),
  ]);
  const tags = groupBy(
    refs.split('\n').map((line) => line.split(' ')),
    ([object, tagged]) => tagged || object,
  );
  return log
    .split('\0')
    .filter(Boolean)
    .map((entry) => {
      const [hash = '', seconds, author = '', subject = ''] = entry.split('\n');
      const names = tags.get(hash)?.map(([, , name = '']) => name) ?? [];
      return { hash, committedAt: new Date(Number(seconds) * 1000), author, subject, tags: names };
    });
}

/** Where a replay starts: at a ref, or at the merge that brought it in, or at the first commit since a time. */
export async function indexSince(
  root: string,
  commits: readonly PastCommit[],
  since: string | Date,
): Promise<number> {
  if (since instanceof Date) {
    const index = commits.findIndex(({ committedAt }) => committedAt >= since);
    if (index < 0) throw invalid(`There is no commit since ${since.toISOString()}.`);
    return index;
  }
  const start = await commitNamed(root, since);
  if (start === undefined) throw new TrkError('NOT_FOUND', `git knows no commit "${since}" in ${root}.`);
  const later = new Set(
    (await git(root, ['rev-list', '--ancestry-path', `${start}..HEAD`, '--'])).split('\n'),
  );
  const index = commits.findIndex(({ hash }) => hash === start || later.has(hash));
  if (index < 0) throw invalid(`"${since}" is not in the history of this checkout.`);
  return index;
}

/**
 * What a commit's files say, where that differs from the `known` fingerprints. Those have to be what the last call
 * left. A commit without planning files has no files at all.
 */
export type CommitReader = (commit: string, known: ReadonlyMap<string, string>) => Promise<WorkspaceChanges>;

/** Moving to another commit writes, hashes and parses only the files that differ. */
export async function withCommitReader<T>(
  root: string,
  work: (read: CommitReader) => Promise<T>,
): Promise<T> {
  const boundaries = await boundariesOf(root);
  const watched = newWatchState();
  let last: Workspace | undefined;
  return withExport(root, ({ folder, moveTo }) =>
    work(async (commit, known) => {
      const { changed } = await moveTo(commit);
      for (const path of changed) watched.hashes.delete(path);
      const kept = last && areEdits(last, changed) ? last : undefined;
      // Should this commit's settings be refused, the next has no listing to go by.
      last = undefined;
      if (!kept) watched.reading = undefined;
      watched.edited = new Set([...changed, HISTORY_PATH]);
      last = kept ?? openExported(folder);
      if (!last) return { files: [], removed: [...known.keys()], gitCommit: commit };
      return readChanges(last, known, { watched, gitState: { root, commit, staged: [], boundaries } });
    }),
  );
}

function areEdits(workspace: Workspace, paths: readonly string[]): boolean {
  return (
    paths.every((path) => workspace.tree.files.has(path)) &&
    paths.every((path) => isStillValidAfter(workspace, path))
  );
}
