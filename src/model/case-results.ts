import type { TestCase } from './test-cases.js';

/** The last result of one test case, or of one set of its parameters. */
export type CaseResult = Readonly<{
  /** The symbol that declares it, or failing that the nearest around it. Null stands for the whole file. */
  symbol: string | null;
  /** What tells it from the other results of that symbol. Null for a verdict on all that lies in the symbol. */
  variant: string | null;
  /** As it was reported. */
  name: string;
  outcome: TestCase['outcome'];
  /** When it ran, in milliseconds since the epoch. */
  at: number;
  /** The hash that the symbol had. Absent from the results of releases that kept none, which never go stale. */
  hash?: string | null;
  /** For a pass, its place in `snapshots`. */
  snapshot?: number;
}>;

/** The code behind a test file's requirements, at the time when some of its passes were recorded. */
export type CodeSnapshot = Readonly<{
  at: number;
  /** The name and the hash of each function or file. */
  units: readonly (readonly [string, string | null])[];
  /** For the key of each requirement, the places of its code in `units`. */
  requirements: Readonly<Record<string, readonly number[]>>;
}>;

export type CaseResults = Readonly<{ results: readonly CaseResult[]; snapshots: readonly CodeSnapshot[] }>;
