import type { JsonObject } from '../../model/json.js';
import { plainReference } from '../../model/references.js';
import { stemOf } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { describe, Properties, type Complain } from '../text/properties.js';
import { parseInstant, parseNumber } from '../text/scalars.js';
import { Unreadable } from '../text/unreadable.js';
import type { Entry, Value } from '../text/yaml.js';

/** A bound or a result that was left out could turn a failure into a pass, so any fault fails the whole file. */
const refuse: Complain = (line, problem) => {
  throw new Unreadable(problem, line);
};

export function readBenchmark(file: SourceFile): void {
  const properties = file.properties(file.yaml());
  const name = properties.text('id') ?? `bench-${stemOf(file.path).replaceAll('_', '-')}`;
  const key = plainReference(name, 'benchmark');
  for (const { text, line } of properties.list('use_case')) {
    file.link(key, 'measures', plainReference(text, 'use_case'), line);
  }
  const known = { title: properties.text('title') ?? name, status: properties.text('status') };
  const fields = { op: properties.text('op'), bounds: properties.entries('metrics').map(boundFrom) };
  file.item({ key, line: 1, ...known, fields: { ...properties.rest(), ...fields } });
}

function boundFrom({ name: metric, value, line }: Entry): JsonObject {
  const limits = value.type === 'map' ? new Properties(value, refuse) : undefined;
  const [min, max] = [limits?.number('min'), limits?.number('max')];
  // `{ max: 0,5 }` is two entries to YAML, so a key that is not known may be half of a number.
  const stray = Object.keys(limits?.rest() ?? {}).filter((name) => !['unit', 'description'].includes(name));
  if ((min ?? max) === undefined || stray.length > 0) {
    throw new Unreadable(
      `${metric} should have a min or a max, as in { max: 0.5 }, but has ${describe(value)}`,
      line,
    );
  }
  if ((min ?? -Infinity) > (max ?? Infinity))
    throw new Unreadable(`the min of ${metric} is above its max`, line);
  return { metric, ...(min !== undefined && { min }), ...(max !== undefined && { max }) };
}

/** One run, or a list of them. JSON is read as the YAML that it is, which gives lines and takes Python's NaN. */
export function readResults(file: SourceFile): void {
  const value = file.yaml();
  for (const run of value.type === 'list' ? value.items : [value]) {
    const properties = new Properties(run, refuse);
    const [benchmark, at] = [properties.text('benchmark'), properties.text('at')];
    if (benchmark === undefined || at === undefined || properties.lineOf('metrics') === undefined) {
      throw new Unreadable('a run needs "benchmark", "at" and "metrics"', run.line);
    }
    const instant = parseInstant(at);
    if ('problem' in instant) throw new Unreadable(`at "${at}" ${instant.problem}`, properties.lineOf('at'));
    const metrics = properties
      .entries('metrics')
      .map(({ name, value }) => [name, metricFrom(name, value)] as const);
    file.run({
      subject: plainReference(benchmark, 'benchmark'),
      at: instant.value,
      metrics: Object.fromEntries(metrics),
      definition: properties.text('definition'),
      failures: failuresIn(properties.take('failures')),
    });
  }
}

function failuresIn(value: Value | undefined): string[] {
  return (value?.type === 'list' ? value.items : value ? [value] : []).map((each) =>
    each.type === 'text' ? each.text : describe(each),
  );
}

function metricFrom(name: string, value: Value): number | null {
  if (value.type === 'empty' || (value.type === 'text' && /^[+-]?(nan|inf|infinity)$/i.test(value.text)))
    return null;
  const parsed = value.type === 'text' ? parseNumber(value.text) : { problem: 'is not a number' };
  if ('value' in parsed) return parsed.value;
  throw new Unreadable(`the metric ${name}, ${describe(value)}, ${parsed.problem}`, value.line);
}
