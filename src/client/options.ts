/** What chooses a project and the place where it is stored. */
export interface ProjectOptions {
  readonly project?: string;
  readonly dir?: string;
  readonly url?: string;
}
