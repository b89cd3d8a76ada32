import { invalid } from '../model/errors.js';
import { checkStorable, type JsonObject } from '../model/json.js';
import { itemNamed } from '../model/references.js';
import type { Run } from '../model/run.js';
import type { Draft } from './draft.js';

export interface BenchmarkRunEdit {
  readonly benchmark: string;
  readonly metrics: JsonObject;
  readonly at?: Date | null;
}

export interface TestRunEdit {
  readonly test: string;
  readonly passed: boolean;
  readonly at?: Date | null;
}

export function recordBenchmarkRun(draft: Draft, { benchmark, metrics, at }: BenchmarkRunEdit): Run {
  checkMetrics(metrics);
  const run = newRun(draft, itemNamed(draft.graph, benchmark, 'benchmark').key, at, {
    passed: null,
    metrics,
  });
  draft.apply({ runs: { removed: [], added: [run] } });
  return run;
}

/** The graph holds only a test's last run; earlier ones are in its history. */
export function recordTestRun(draft: Draft, { test, passed, at }: TestRunEdit): Run {
  const run = newRun(draft, itemNamed(draft.graph, test, 'test').key, at, { passed, metrics: {} });
  const earlier = draft.graph.runs(run.subject);
  const last = earlier.at(-1);
  if (last && last.at > run.at) {
    throw invalid(`${run.subject} already has a later run, from ${new Date(last.at).toISOString()}.`);
  }
  draft.apply({ runs: { removed: earlier, added: [run] } });
  return run;
}

/** Null stands for a metric that could not be computed. It meets no bound. */
export function checkMetrics(metrics: JsonObject): void {
  checkStorable('A metric', metrics);
  for (const [name, value] of Object.entries(metrics)) {
    if (typeof value !== 'number' && value !== null) {
      throw invalid(`The metric ${name} must be a number, but is ${JSON.stringify(value)}.`);
    }
  }
}

function newRun(
  draft: Draft,
  subject: string,
  at: Date | null | undefined,
  result: Pick<Run, 'passed' | 'metrics'>,
): Run {
  return { id: draft.nextId(), subject, at: at?.getTime() ?? draft.time, path: null, ...result };
}
