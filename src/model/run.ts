import { type CaseResults } from './case-results.js';
import type { JsonObject } from './json.js';

/** One execution of a benchmark or a test. */
export interface Run {
  readonly id: string;
  /** The key of the benchmark or test. */
  readonly subject: string;
  /** Milliseconds since the epoch. */
  readonly at: number;
  /** A test's verdict. Null when all its cases were skipped, and for a benchmark, whose verdict follows from its bounds. */
  readonly passed: boolean | null;
  readonly metrics: JsonObject;
  /** Stands for the benchmark's definition when it ran, where that is known. */
  readonly definition: string | null;
  /** What went wrong: the cases that failed, or why there is no output. */
  readonly failures: readonly string[];
  /** For a test file, the last result of each of its cases. */
  readonly cases?: CaseResults;
  /** The file that holds the run, or null when it was recorded through the API. */
  readonly path: string | null;
}

/** Oldest first. Ids rise with the order of recording, so of two runs at one instant the later one wins. */
export function compareRuns(a: Run, b: Run): number {
  return a.at - b.at || (a.id < b.id ? -1 : a.id > b.id ? 1 : 0);
}
