import { readFileSync, statSync } from 'node:fs';
import { metricOf, METRIC_NAMES } from '../core/analysis/metrics.js';
import { invalid, TrkError } from '../model/errors.js';
import type { Bound } from '../model/fields.js';
import { isJsonObject, type Json, type JsonObject } from '../model/json.js';
import { definitionOf } from '../model/meaning.js';
import { runJob } from '../readers/formats.js';
import { pairSeries, parseSeries, type Series } from '../readers/results/series.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { contentsOf } from './contents.js';
import { runCommand } from './run-command.js';
import { causeOf } from './walk.js';
import type { Workspace } from './workspace.js';
import { pathInside } from './write-files.js';

export const DEFAULT_SECONDS = 600;
const MAX_SECONDS = 7 * 24 * 3600;

export interface Measured {
  readonly definition: string;
  readonly metrics: Record<string, number | null>;
  /** Why nothing could be measured. Empty when something was. */
  readonly failures: string[];
}

/** A benchmark as the local files define it. Commands are never taken from a server, which others can write to. */
export function localDefinition(
  { jobs, config, tree }: Workspace,
  key: string,
  path: string | undefined,
): JsonObject | undefined {
  const job = jobs.find((each) => each.path === path);
  return (
    job &&
    (runJob(job, config, contentsOf(tree.files, new Map())).items.find((item) => item.key === key)?.fields ??
      undefined)
  );
}

const textOf = (value: Json | undefined): string | undefined =>
  typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;

export function isRunnable(fields: JsonObject): boolean {
  return fields.output !== undefined;
}

/** Runs a benchmark's commands in the repository's root, and compares what they wrote. */
export async function runBenchmark(
  root: string,
  key: string,
  fields: JsonObject,
  secondsGiven?: number,
): Promise<Measured> {
  const reference = isJsonObject(fields.reference) ? fields.reference : { file: fields.reference ?? null };
  const [outputPath, referencePath] = [textOf(fields.output), textOf(reference.file)];
  if (outputPath === undefined || referencePath === undefined) {
    throw invalid(`${key} cannot be run: it needs \`output\`, and a \`file\` under \`reference\`.`);
  }
  if (fields.command !== undefined)
    throw invalid(`${key} has a \`command\`. The one that makes its output goes under \`run\`.`);
  const [seconds, topSites] = [secondsGiven ?? fields.timeout ?? DEFAULT_SECONDS, fields.top_sites];
  if (typeof seconds !== 'number' || !(seconds > 0 && seconds <= MAX_SECONDS))
    throw invalid(`The timeout of ${key} must be a number of seconds, up to a week.`);
  if (
    topSites !== undefined &&
    !(typeof topSites === 'number' && Number.isInteger(topSites) && topSites > 0)
  ) {
    throw invalid(`The top_sites of ${key} must be a whole number above 0.`);
  }

  const columns = { column: textOf(fields.column), key: textOf(fields.key) };
  const produce = async (command: string | undefined, path: string): Promise<Series> => {
    const stamp = (): bigint | undefined =>
      statSync(pathInside(root, path), { throwIfNoEntry: false, bigint: true })?.ctimeNs;
    const before = stamp();
    if (command !== undefined) {
      const { status, timedOut, stderr } = await runCommand(command, { cwd: root, seconds });
      if (timedOut) throw new Failure(`\`${command}\` did not finish in ${seconds} s`);
      const lastWords = stderr.trim().split('\n').at(-1)?.replaceAll('\0', '').slice(0, 200).toWellFormed();
      if (status !== 0)
        throw new Failure(`\`${command}\` ended with status ${status}${lastWords ? `: ${lastWords}` : ''}`);
      // A file left over from an earlier run would pass for this one's.
      if (stamp() === before) throw new Failure(`\`${command}\` did not write ${path}`);
    }
    return about(path, () => parseSeries(path, readFileSync(pathInside(root, path)), columns));
  };

  const definition = definitionOf({ fields });
  try {
    const expected = await produce(textOf(reference.command), referencePath);
    const output = await produce(textOf(fields.run), outputPath);
    const { samples, skipped } = about(outputPath, () => pairSeries(output, expected));
    const bounded = (fields.bounds as unknown as Bound[]).map(({ metric }) => metric);
    const names = bounded.length > 0 ? bounded : METRIC_NAMES;
    const metrics = Object.fromEntries(names.map((name) => [name, metricOf(name, samples, topSites)]));
    return { definition, metrics: { ...metrics, compared: samples.length, no_data: skipped }, failures: [] };
  } catch (error) {
    if (!(error instanceof Failure)) throw error;
    return { definition, metrics: {}, failures: [error.message] };
  }
}

/** The benchmark was run and gave nothing to measure. That is a result, and is recorded like any other. */
class Failure extends Error {}

function about<T>(path: string, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof TrkError) throw error;
    throw new Failure(
      `${path} cannot be used: ${error instanceof Unreadable ? error.message : causeOf(error)}`,
    );
  }
}
