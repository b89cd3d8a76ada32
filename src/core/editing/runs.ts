import { invalid } from '../../model/errors.js';
import { checkStorable, type JsonObject } from '../../model/json.js';
import { nameOf } from '../../model/keys.js';
import { groupBy } from '../../model/lists.js';
import { definitionOf } from '../../model/meaning.js';
import { itemNamed } from '../../model/references.js';
import type { Run } from '../../model/run.js';
import { testFileMatcher, type TestCase } from '../../model/test-cases.js';
import type { Draft } from './draft.js';

const MAX_FAILURES_KEPT = 50;

interface Result {
  readonly metrics?: JsonObject | null;
  readonly definition?: string | null;
  readonly failures?: readonly string[] | null;
}

export interface BenchmarkRunEdit extends Result {
  readonly benchmark: string;
  readonly at?: Date | null;
}

export interface TestRunEdit extends Result {
  readonly test: string;
  readonly passed: boolean;
  readonly at?: Date | null;
}

export function recordBenchmarkRun(draft: Draft, input: BenchmarkRunEdit): Run {
  const benchmark = itemNamed(draft.graph, input.benchmark, 'benchmark');
  // A run that is recorded as it happens is a run of the present definition.
  const definition = input.definition ?? (input.at ? null : definitionOf(benchmark));
  const run = newRun(draft, benchmark.key, null, { ...input, definition });
  draft.apply({ runs: { removed: [], added: [run] } });
  return run;
}

export function recordTestRun(draft: Draft, input: TestRunEdit): Run {
  return recordTestRuns(draft, [input])[0] as Run;
}

/** The graph holds only a test's last run; earlier ones are in its history. */
function recordTestRuns(draft: Draft, inputs: readonly TestRunEdit[]): Run[] {
  const { graph } = draft;
  const added = inputs.map((input) =>
    newRun(draft, itemNamed(graph, input.test, 'test').key, input.passed, input),
  );
  for (const { subject, at } of added) {
    const last = graph.runs(subject).at(-1);
    if (last && last.at > at)
      throw invalid(`${subject} already has a later run, from ${new Date(last.at).toISOString()}.`);
  }
  draft.apply({ runs: { removed: added.flatMap(({ subject }) => graph.runs(subject)), added } });
  return added;
}

export interface UnmatchedCase extends TestCase {
  readonly reason: string;
}

export interface RecordedCases {
  readonly runs: readonly Run[];
  readonly unmatched: readonly UnmatchedCase[];
}

/** A test file fails when any of its cases does. One whose cases were all skipped keeps its last result. */
export function recordTestCases(draft: Draft, cases: readonly TestCase[], at?: Date | null): RecordedCases {
  const filesOf = testFileMatcher(draft.graph.items('test').map(({ key }) => nameOf(key)));
  const matched = cases.map((each) => ({ each, files: filesOf(each) }));
  const byFile = groupBy(
    matched.filter(({ files }) => files.length === 1),
    ({ files }) => files[0] as string,
  );
  const inputs = [...byFile].flatMap(([path, members]) => {
    const named = (outcome: TestCase['outcome']): string[] =>
      members.flatMap(({ each }) => (each.outcome === outcome ? each.name : []));
    const failures = named('FAILED');
    const metrics = {
      passed: named('PASSED').length,
      failed: failures.length,
      skipped: named('SKIPPED').length,
    };
    return metrics.skipped === members.length
      ? []
      : { test: `test:${path}`, passed: failures.length === 0, metrics, failures, at };
  });
  const unmatched = matched.flatMap(({ each, files }) => {
    if (files.length === 1) return [];
    return {
      ...each,
      reason:
        files.length === 0
          ? 'no test file fits it'
          : `it fits ${files.length} test files, such as ${files[0]}`,
    };
  });
  return { runs: recordTestRuns(draft, inputs), unmatched };
}

/** A null metric is one that could not be computed. It meets no bound. */
export function checkedResult(given: Result): Pick<Run, keyof Result> {
  const result = {
    metrics: given.metrics ?? {},
    definition: given.definition ?? null,
    failures: given.failures?.slice(0, MAX_FAILURES_KEPT) ?? [],
  };
  checkStorable('The run', result);
  for (const [name, value] of Object.entries(result.metrics)) {
    if (typeof value !== 'number' && value !== null) {
      throw invalid(`The metric ${name} must be a number, but is ${JSON.stringify(value)}.`);
    }
  }
  return result;
}

function newRun(
  draft: Draft,
  subject: string,
  passed: boolean | null,
  input: Result & { at?: Date | null },
): Run {
  return {
    id: draft.nextId(),
    subject,
    passed,
    at: input.at?.getTime() ?? draft.time,
    path: null,
    ...checkedResult(input),
  };
}
