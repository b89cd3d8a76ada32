import { createRequire } from 'node:module';
import { stripVTControlCharacters } from 'node:util';
import type StringWidth from 'string-width';
import { style } from '../client/wording.js';

/** Latin text, and the marks that reports use. Each takes one column. */
const NARROW = /^[ -~À-ɏ·×–—…→✓✗█░]*$/;

let library: { default: typeof StringWidth } | undefined;

/** The library is loaded only for other text, since that takes longer than `trk --help` does. */
function stringWidth(text: string): number {
  const plain = stripVTControlCharacters(text);
  if (NARROW.test(plain)) return plain.length;
  library ??= createRequire(import.meta.url)('string-width') as { default: typeof StringWidth };
  return library.default(text);
}

export interface TableOptions {
  readonly headers?: readonly string[];
  /** The columns that hold figures, counted from 0. */
  readonly right?: readonly number[];
  readonly indent?: string;
}

export function table(
  rows: readonly (readonly string[])[],
  { headers, right = [], indent = '' }: TableOptions = {},
): string[] {
  const all = headers ? [headers.map(style.faint), ...rows] : rows;
  const widths: number[] = [];
  for (const row of all)
    row.forEach((cell, at) => (widths[at] = Math.max(widths[at] ?? 0, stringWidth(cell))));
  return all.map((row) => {
    const cells = row.map((cell, at) => {
      const gap = ' '.repeat((widths[at] ?? 0) - stringWidth(cell));
      return right.includes(at) ? gap + cell : cell + gap;
    });
    return (indent + cells.join('  ')).trimEnd();
  });
}

/** A figure to four significant places, as a table wants it. */
export function figureText(value: number | null): string {
  return value === null
    ? '–'
    : String(Math.abs(value) >= 1000 ? Math.round(value) : Number(value.toPrecision(4)));
}

const BARS = [...'▁▂▃▄▅▆▇█'];

/** One bar for each value, from `low` to `high`, and a space for none. */
export function sparkline(values: readonly (number | null)[], low?: number, high?: number): string {
  const known = values.filter((value) => value !== null);
  const [floor, ceiling] = [low ?? Math.min(...known), high ?? Math.max(...known)];
  return values
    .map((value) =>
      value === null ? ' ' : BARS[Math.round(((value - floor) / (ceiling - floor || 1)) * (BARS.length - 1))],
    )
    .join('');
}

/** A title and its lines, set off from what comes before. Nothing when there are no lines. */
export function section(title: string, lines: readonly string[]): string[] {
  return lines.length === 0 ? [] : ['', style.faint(title), ...lines.map((line) => `  ${line}`)];
}
