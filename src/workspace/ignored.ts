// Which paths are not the project's. In a checkout git is asked, so that its excludes and its index count too.
import ignore, { type Ignore } from 'ignore';
import { foldersAbove } from '../model/file-patterns.js';
import { checkoutAround, git, gitSync } from './git.js';

const LIST_IGNORED = ['ls-files', '-z', '--others', '--ignored', '--exclude-standard', '--directory'];

/** The paths below a folder that git ignores, those of folders with a closing slash. Null where git cannot say. */
export type IgnoredPaths = ReadonlySet<string> | null;

export function ignoredByGitSync(folder: string): IgnoredPaths {
  return checkoutAround(folder) === undefined ? null : parseIgnored(gitSync(folder, LIST_IGNORED));
}

export async function ignoredByGit(folder: string): Promise<IgnoredPaths> {
  if (checkoutAround(folder) === undefined) return null;
  return parseIgnored(await git(folder, LIST_IGNORED).catch(() => undefined));
}

function parseIgnored(output: string | undefined): IgnoredPaths {
  const paths = new Set(output?.split('\0').filter(Boolean));
  // A project in a folder that some outer repository ignores is no part of that repository.
  if (output === undefined || paths.has('./')) return null;
  // git also lists a folder that merely holds nothing but ignored files. A file that is added there counts.
  for (const path of [...paths])
    for (const above of foldersAbove(path.replace(/\/$/, ''))) paths.delete(`${above}/`);
  return paths;
}

/** Whether a folder that has a `.git` of its own is a submodule, as opposed to a worktree or a clone left there. */
export function isSubmodule(parent: string, name: string): boolean {
  const entry = gitSync(parent, ['--literal-pathspecs', 'ls-files', '--stage', '--', name]);
  // Files that were tracked before the folder got its `.git` are still this repository's.
  return Boolean(entry);
}

/** Decides for the paths below one folder. Undefined leaves a path to the rules of the folders above. */
export interface IgnoreRule {
  /** The folder, with a closing slash, that its paths are relative to. */
  readonly base: string;
  readonly isGits: boolean;
  ignores(path: string): boolean | undefined;
}

export function gitRule(base: string, ignored: ReadonlySet<string>): IgnoreRule {
  return { base, isGits: true, ignores: (path) => ignored.has(path) };
}

/** A rule from patterns as in .gitignore. */
export function patternRule(base: string, text: string): IgnoreRule {
  const patterns: Ignore = ignore({ ignorecase: false, allowRelativePaths: true }).add(text);
  return {
    base,
    isGits: false,
    ignores(path) {
      const { ignored, unignored } = patterns.test(path);
      return ignored || unignored ? ignored : undefined;
    },
  };
}

/** As in git, the rule nearest to a path has the last word. */
export function isIgnored(rules: readonly IgnoreRule[], path: string): boolean {
  for (const rule of rules) {
    const ignored = rule.ignores(path.slice(rule.base.length));
    if (ignored !== undefined) return ignored;
  }
  return false;
}
