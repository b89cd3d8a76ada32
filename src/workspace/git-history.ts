import { readFile } from 'node:fs/promises';
import type { Rename } from '../model/file-report.js';
import {
  checkoutAround,
  commitAndPaths,
  git,
  gitBytes,
  GitFailure,
  gitPaths,
  NO_DIFF_PROGRAMS,
} from './git.js';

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
    const [head, staged] = await Promise.all([
      commitAndPaths(root, 'HEAD', 'shallow'),
      checkoutAround(root) === undefined ? [] : stagedRenames(root).catch(() => []),
    ]);
    if (head === undefined) return undefined;
    return { root, commit: head.commit, staged, boundaries: await boundariesIn(root, head.paths) };
  } catch (error) {
    if (error instanceof GitFailure) return error;
    throw error;
  }
}

export async function boundariesOf(root: string): Promise<string[]> {
  return boundariesIn(root, await gitPaths(root, 'shallow'));
}

async function boundariesIn(root: string, [file = '']: readonly string[]): Promise<string[]> {
  const listed = (await readFile(file, 'utf8').catch(() => '')).split('\n').filter(Boolean);
  if (listed.length === 0) return [];
  // A first commit is listed too when the depth just reaches it, though nothing is cut there.
  const objects = (await gitBytes(root, ['cat-file', '--batch'], `${listed.join('\n')}\n`)).toString();
  return listed.filter((id) => !new RegExp(`^${id} commit \\d+\\ntree \\w+\\nauthor `, 'm').test(objects));
}

async function stagedRenames(root: string): Promise<Rename[]> {
  const output = await git(root, [
    'diff-index',
    '--cached',
    '--diff-filter=R',
    '--find-renames',
    '-z',
    '--name-status',
    '--relative',
    ...NO_DIFF_PROGRAMS,
    'HEAD',
    '--',
  ]);
  return Array.from(output.matchAll(/R\d*\0([^\0]*)\0([^\0]*)\0/g), ([, from = '', to = '']) => ({
    from,
    to,
  }));
}
