export interface FileWrite {
  /** Relative to the root. */
  readonly path: string;
  readonly content: string | Buffer;
  /** Refuse if the file exists. */
  readonly isNew?: boolean;
}
