/** What chooses a project and the place where it is stored. */
export interface ProjectOptions {
  readonly project?: string;
  readonly dir?: string;
  readonly url?: string;
  readonly branch?: string;
  /** The name of this repository in a project that has several. */
  readonly source?: string;
}
