import type { Finding } from './finding.js';

/** That a link was sound when its upstream item had a given meaning. */
export interface Confirmation {
  readonly from: string;
  readonly type: string;
  readonly to: string;
  readonly meaning: string;
}

/** A source file that git knows by a later path. */
export interface Rename {
  readonly from: string;
  readonly to: string;
}

/** Stands for the repository's history, which is read like a file. */
export const HISTORY_PATH = '.git';

/** What the history says of source files, besides their links. */
export type FileHistory = Readonly<{
  /** Paths that source files once had, and that none has now. */
  formerPaths: readonly string[];
  /** Source files that no commit could have tied to a task: they are older than the plan, or generated. */
  unplannedPaths: readonly string[];
  /** Tasks that came with changes that no link shows: to documents, to files that are gone, or among other work. */
  workWithChanges: readonly string[];
}>;

/** What a file says besides its items, links and runs. */
export interface FileReport {
  readonly path: string;
  /** Those that reading it gave. All other findings are worked out from the graph. */
  readonly findings: readonly Finding[];
  readonly confirmations: readonly Confirmation[];
  readonly renames: readonly Rename[];
  readonly history?: FileHistory;
}
