import type { GitState } from './git-history.js';
import type { GitFailure } from './git.js';
import type { IgnoredPaths } from './ignored.js';
import type { Sources } from './sources.js';
import type { Workspace } from './workspace.js';

/**
 * All that a watching server remembers from one sync to the next, so that a save costs only what it changed. Each
 * optional part is taken out while it is being renewed. After a failure it is then missing, and is worked out anew.
 */
export interface WatchState {
  /** The hashes of files that have not changed, by path. Those of the rest are added as they are read. */
  readonly hashes: Map<string, string>;
  /** The paths that have changed since `reading`. `.git` stands for the history. */
  edited: ReadonlySet<string>;
  /** The last listing. `gitStamp` stands for git's own files as they were then. */
  listing?: { readonly workspace: Workspace; readonly ignored: IgnoredPaths; readonly gitStamp: string };
  /** What reading that listing left, and so what made the fingerprints in `stored`. */
  reading?: { readonly sources: Sources; readonly gitState: GitState | GitFailure | undefined };
  stored?: StoredFiles;
}

/** What a project knows of its files. */
export interface StoredFiles {
  readonly createdAt: string;
  readonly directory: string | null;
  readonly syncCount: number;
  readonly fingerprints: Map<string, string>;
}

export function newWatchState(): WatchState {
  return { hashes: new Map(), edited: new Set() };
}
