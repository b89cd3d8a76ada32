import { stringify } from 'csv-stringify/sync';
import { inert } from '../text.js';
import { plainValue, type Table, type Value } from './table.js';

/** Some spreadsheets trim a cell before they look for a formula, and some take the full-width signs too. */
const STARTS_FORMULA = /^\s*[=+\-@＝＋－＠]/;

/** With a byte-order mark, without which Excel takes UTF-8 for the local code page. */
export function csvOf({ headers, rows }: Table): string {
  const records = [headers, ...rows].map((row) => row.map(cellOf));
  return stringify(records, { bom: true, record_delimiter: 'windows', quoted_string: true });
}

function cellOf(value: Value): string | number | null {
  const plain = plainValue(value);
  if (typeof plain !== 'string') return plain;
  return STARTS_FORMULA.test(plain) ? `'${inert(plain)}` : inert(plain);
}
