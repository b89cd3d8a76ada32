// Whether a commit may take the place of the one that a shared project has.
import { hash } from 'node:crypto';
import { commitNamed, git, gitOrNothing, isAncestor } from './git.js';

export interface CommitFacts {
  readonly gitCommit: string | null;
  readonly committedAt: string | null;
  /** The first commit of its history. A shallow clone does not know it. */
  readonly rootCommit: string | null;
  /** A digest of where the repository was cloned from. The address itself may hold a password. */
  readonly origin: string | null;
}

export async function factsOf(root: string, gitCommit: string): Promise<CommitFacts> {
  const [seconds, shallow, first, address] = await Promise.all([
    git(root, ['log', '-1', '--format=%ct', gitCommit, '--']),
    gitOrNothing(root, ['rev-parse', '--is-shallow-repository']),
    gitOrNothing(root, ['rev-list', '--first-parent', '--max-parents=0', gitCommit, '--']),
    gitOrNothing(root, ['config', '--get', 'remote.origin.url']),
  ]);
  return {
    gitCommit,
    committedAt: new Date(Number(seconds) * 1000).toISOString(),
    rootCommit: shallow === 'false' ? (first ?? null) : null,
    origin: address ? hash('sha256', hostAndPath(address), 'base64url').slice(0, 20) : null,
  };
}

/** The same for a repository's SSH and HTTPS addresses. */
function hostAndPath(address: string): string {
  return address
    .toLowerCase()
    .replace(/^([\w+]+:\/\/)?([^/]*@)?/, '')
    .replace(/:(\d+\/)?/, '/')
    .replace(/(\.git)?\/*$/, '');
}

/** Why `ours` should not replace `stored`, if there is a reason. A rewritten branch is judged by its dates. */
export async function objectionTo(
  root: string,
  ours: CommitFacts,
  stored: CommitFacts,
): Promise<'older' | 'unrelated' | undefined> {
  const theirs = stored.gitCommit === null ? undefined : await commitNamed(root, stored.gitCommit);
  if (theirs !== undefined && ours.gitCommit !== null) {
    if (await isAncestor(root, theirs, ours.gitCommit)) return undefined;
    if (await isAncestor(root, ours.gitCommit, theirs)) return 'older';
  }
  const sign = (['rootCommit', 'origin'] as const).find(
    (name) => ours[name] !== null && stored[name] !== null,
  );
  if (sign && ours[sign] !== stored[sign]) return 'unrelated';
  if (stored.gitCommit === null) return undefined;

  const lead = Date.parse(ours.committedAt ?? '') - Date.parse(stored.committedAt ?? '');
  // A whole history that lacks the stored commit is behind it, unless its date shows otherwise.
  const isBehind = theirs === undefined && ours.rootCommit !== null ? !(lead > 0) : lead < 0;
  return isBehind ? 'older' : undefined;
}
