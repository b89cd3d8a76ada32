// What people have said of suggested links.

export const VERDICTS = ['accepted', 'accepted in bulk', 'rejected'] as const;

export interface LinkDecision {
  readonly verdict: (typeof VERDICTS)[number];
  /** The key of the requirement. */
  readonly key: string;
  readonly path: string;
  readonly symbol?: string;
  readonly by: string;
  readonly reason?: string;
}

/** The label of a link that a decision made is its verdict. */
export function isAccepted({ label }: { readonly label?: string }): boolean {
  return label === 'accepted' || label === 'accepted in bulk';
}

export interface Marker {
  readonly path: string;
  /** The line that it goes above. Without one, it goes at the end. */
  readonly line: number | undefined;
  readonly text: string;
}

/** The folder that a process was started on. Only the source files in its listing can be read. */
export interface WorkingTree {
  /** Undefined for a file that is gone, or cannot be read. */
  textOf(path: string): string | undefined;
  isGenerated(path: string): boolean;
  decisions(): readonly LinkDecision[];
  /** Each replaces what was decided before of the same requirement, file and symbol. */
  record(decisions: readonly LinkDecision[]): void;
  /** Writes comments into source files. A server does not. */
  mark?(markers: readonly Marker[]): void;
}

export type WorkingTrees = (project: {
  readonly slug: string;
  readonly directory: string | null;
}) => Promise<WorkingTree | undefined>;
