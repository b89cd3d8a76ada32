import { readFile } from 'node:fs/promises';
import type { Rename } from '../model/file-report.js';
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
    '-z',
    '--name-status',
    '--relative',
    ...NO_DIFF_PROGRAMS,
    commit,
  ]);
  return Array.from(output.matchAll(/R\d*\0([^\0]*)\0([^\0]*)\0/g), ([, from = '', to = '']) => ({
    from,
    to,
  }));
}
