import type { Config } from '../../../readers/config.js';
import type { Contents } from '../../../readers/source-file.js';

/** A repository as the modules in this folder see it. They only work out writes; the workspace makes them. */
export interface RepositoryFiles {
  readonly config: Config;
  readonly paths: readonly string[];
  /** The files in `paths`. */
  readonly contents: Contents;
  /** A file's bytes as they are now, if it is there. */
  bytesOf(path: string): Buffer | undefined;
  /** The text of a small file at the root, such as `.adr-dir`. */
  setting(name: string): string | undefined;
  headCommit(): Promise<string | undefined>;
}
