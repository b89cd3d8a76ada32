import { stringify } from 'csv-stringify/sync';
import type { Steps } from '../../../model/scheduler.js';
import { inert } from '../text.js';
import { plainValue, type Table, type Value } from './table.js';

/** Some spreadsheets trim a cell before they look for a formula, and some take the full-width signs too. */
const STARTS_FORMULA = /^\s*[=+\-@＝＋－＠]/;

const ROWS_PER_STEP = 100;

/** With a byte-order mark, without which Excel takes UTF-8 for the local code page. */
export function* csvSteps({ headers, rows }: Table): Steps<string> {
  const all = [headers, ...rows];
  let text = '';
  for (let at = 0; at < all.length; at += ROWS_PER_STEP) {
    const records = all.slice(at, at + ROWS_PER_STEP).map((row) => row.map(cellOf));
    text += stringify(records, { bom: at === 0, record_delimiter: 'windows', quoted_string: true });
    yield;
  }
  return text;
}

function cellOf(value: Value): string | number | null {
  const plain = plainValue(value);
  if (typeof plain !== 'string') return plain;
  return STARTS_FORMULA.test(plain) ? `'${inert(plain)}` : inert(plain);
}
