import type { JsonObject } from '../../../model/json.js';

export type Value = string | number | boolean | null | readonly string[];

export interface Table {
  /** Our own words, short enough to name a worksheet. */
  readonly name: string;
  readonly headers: readonly string[];
  readonly rows: readonly (readonly Value[])[];
}

/** An analysis, ready for any of the table formats. */
export interface Tabulation {
  /** For the file's name. */
  readonly subject: string;
  readonly title: string;
  /** A summary comes before its details. A format that holds one table takes the last. */
  readonly tables: readonly Table[];
  readonly json: JsonObject;
}

/** A value as a cell holds it: a list has a line for each member. */
export function plainValue(value: Value): string | number | null {
  if (typeof value === 'boolean') return value ? 'yes' : 'no';
  return typeof value === 'object' && value !== null ? value.join('\n') || null : value;
}
