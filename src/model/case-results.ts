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

const isText = (value: unknown): boolean => typeof value === 'string';
const isTextOrNull = (value: unknown): boolean => value === null || isText(value);
const isListOf = <T>(value: unknown, fits: (member: T | null) => boolean): boolean =>
  Array.isArray(value) && value.every(fits);

/** For results that come from a file. A pass must have its hash and its snapshot, or it could never go stale. */
export function isCaseResults(value: unknown): value is CaseResults {
  const { results, snapshots } = (value ?? {}) as Partial<CaseResults>;
  const isSnapshot = (each: CodeSnapshot | null): boolean =>
    Number.isFinite(each?.at) &&
    isListOf<unknown[]>(each?.units, (unit) => isListOf(unit, isTextOrNull) && isText(unit?.[0])) &&
    isListOf(Object.values(each?.requirements ?? [null]), (places) => isListOf(places, Number.isInteger));
  const isResult = (each: CaseResult | null): boolean =>
    isText(each?.name) &&
    [each?.symbol, each?.variant, each?.hash].every(isTextOrNull) &&
    Number.isFinite(each?.at) &&
    (each?.outcome === 'PASSED'
      ? snapshots?.[each.snapshot ?? -1] !== undefined
      : each?.outcome === 'FAILED' || each?.outcome === 'SKIPPED');
  return isListOf(snapshots, isSnapshot) && isListOf(results, isResult);
}

/** What the results of a test file come to. `passed` is null when all were skipped. */
export function verdictOf({ results }: CaseResults): {
  passed: boolean | null;
  at: Date;
  metrics: Record<string, number>;
  failures: string[];
} {
  const named = (outcome: TestCase['outcome']): string[] =>
    results.flatMap((result) => (result.outcome === outcome ? result.name : []));
  const failures = named('FAILED');
  const metrics = {
    passed: named('PASSED').length,
    failed: failures.length,
    skipped: named('SKIPPED').length,
  };
  const at = new Date(results.reduce((latest, result) => Math.max(latest, result.at), 0));
  return { passed: metrics.failed > 0 ? false : metrics.passed > 0 || null, at, metrics, failures };
}
