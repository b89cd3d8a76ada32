// The fields that trk reads of each built-in kind, and the ways in which a client may spell them.
import { invalid } from './errors.js';
import { MARKET_FACTORS } from './fields.js';
import { isJsonObject, sameJson, type Json, type JsonObject } from './json.js';
import type { BuiltInKind, Kind } from './kinds.js';

export type FieldType = 'text' | 'number' | 'flag' | 'texts' | 'bounds';

/** By the names under which they are stored, which are those of the files. */
export const KIND_FIELDS = {
  market: Object.fromEntries(MARKET_FACTORS.map((factor) => [factor, 'number' as const])),
  goal: { success_metric: 'text', target: 'text', verification: 'text' },
  milestone: { due: 'text' },
  requirement: { priority: 'text' },
  scope: { in_scope: 'flag' },
  adr: { date: 'text' },
  knowledge: {
    category: 'text',
    context: 'text',
    insight: 'text',
    suggested_action: 'text',
    applies_to: 'text',
    applied: 'text',
    score: 'number',
    confidence: 'number',
  },
  ticket: { priority: 'text' },
  criterion: { checked: 'flag', verify: 'text', labels: 'texts' },
  evidence: { sha256: 'text', recorded_sha256: 'text' },
  use_case: { platform_fit: 'number', dev_cost: 'number' },
  benchmark: { op: 'text', bounds: 'bounds' },
} as const satisfies Partial<Record<BuiltInKind, Record<string, FieldType>>>;

/** `dev_cost` is `devCost` in the schema. */
export const camelCase = (name: string): string =>
  name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** As in front matter, letter case, spaces, hyphens and underscores do not count. */
export const foldField = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

const SPELLINGS = new Map<Kind, ReadonlyMap<string, string>>(
  Object.entries(KIND_FIELDS).map(([kind, fields]) => [
    kind,
    new Map(Object.keys(fields).map((name) => [foldField(name), name])),
  ]),
);

/** The stored names of a kind's fields. */
export function fieldNamesOf(kind: Kind): string[] {
  return [...(SPELLINGS.get(kind)?.values() ?? [])];
}

/** The name under which a field is stored. One that trk does not read stays as it is written. */
export function storedName(kind: Kind, written: string): string {
  return SPELLINGS.get(kind)?.get(foldField(written)) ?? written;
}

/** An edit of fields, as the entries to store. Two spellings of one field have to agree. */
export function respelled(kind: Kind, entries: readonly (readonly [string, Json])[]): JsonObject {
  const stored = new Map<string, readonly [written: string, value: Json]>();
  const hasBounds = entries.some(([name, value]) => foldField(name) === 'bounds' && value !== null);
  for (const [written, given] of entries) {
    const [name, value] = storedEntry(kind, written, given, hasBounds);
    const [earlier, its] = stored.get(name) ?? [written, value];
    if (!sameJson(its, value))
      throw invalid(`\`${earlier}\` and \`${written}\` are one field, but are given different values.`);
    stored.set(name, [written, value]);
  }
  return Object.fromEntries([...stored].map(([name, [, value]]) => [name, value]));
}

function storedEntry(kind: Kind, written: string, value: Json, hasBounds: boolean): [string, Json] {
  if (written === 'claims' && isJsonObject(value)) return [written, claimsFrom(value)];
  if (kind !== 'benchmark' || foldField(written) !== 'metrics') return [storedName(kind, written), value];
  // Beside `bounds`, a `metrics` that states none is the caller's own field.
  return value === null || (hasBounds && !isJsonObject(value))
    ? [written, value]
    : ['bounds', boundsFrom(value)];
}

/** A file states its claims as `subject: value`. */
function claimsFrom(claims: JsonObject): Json {
  return Object.entries(claims).map(([subject, value]) => ({
    subject,
    value: typeof value === 'object' ? value : String(value),
  }));
}

const LIMIT_PARTS = ['min', 'max', 'unit', 'description'];

/** A file states a benchmark's bounds as `metrics`. One that was left out could turn a failure into a pass. */
function boundsFrom(metrics: Json): Json {
  const refusal = (name: string, value: Json | undefined, example: string): Error =>
    invalid(`\`${name}\` must be like ${example}, but is ${JSON.stringify(value)}.`);
  if (!isJsonObject(metrics)) throw refusal('metrics', metrics, '{ rmse: { max: 0.5 } }');
  return Object.entries(metrics).map(([metric, limits]) => {
    if (!isJsonObject(limits) || Object.keys(limits).some((part) => !LIMIT_PARTS.includes(part)))
      throw refusal(`metrics.${metric}`, limits, '{ min: 0, max: 0.5 }');
    return boundOf(metric, limits);
  });
}

/** An end that is absent or null is open. */
export function boundOf(metric: string, { min = null, max = null }: { min?: Json; max?: Json }): JsonObject {
  return { metric, ...(min !== null && { min }), ...(max !== null && { max }) };
}
