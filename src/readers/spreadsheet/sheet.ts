import { finding, type Check, type Finding } from '../../model/finding.js';

/** Trimmed text, or why a cell has no value to give. */
export type Cell = string | { readonly problem: string };

export interface Row {
  /** As a spreadsheet program numbers it. */
  readonly number: number;
  readonly cells: readonly Cell[];
}

export interface Sheet {
  /** The worksheet's name. A text file has none. */
  readonly name?: string;
  /** How messages point at it: `plan.csv`, or `plan.xlsx[Tickets]`. */
  readonly path: string;
  readonly hidden?: boolean;
  /** What separates the cells, in a text file. */
  readonly delimiter?: string;
  /** Without the empty ones. */
  readonly rows: readonly Row[];
}

export function textOf(cell: Cell | undefined): string {
  return typeof cell === 'string' ? cell : '';
}

export function hasText(cells: readonly Cell[]): boolean {
  return cells.some((cell) => textOf(cell) !== '');
}

export function sheetFinding(
  check: Check,
  { path }: Pick<Sheet, 'path'>,
  line: number,
  message: string,
  fix: string,
): Finding {
  return finding(check, { source: { path, line } }, message, fix);
}

/** The letters of a column, counted from 0. */
export function columnLetters(index: number): string {
  return (
    (index < 26 ? '' : columnLetters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26))
  );
}
