import type { ImportRow } from '../../core/editing/import.js';
import { invalid, TrkError } from '../../model/errors.js';
import type { Finding } from '../../model/finding.js';
import type { Kind } from '../../model/kinds.js';
import { counted, listed } from '../../model/lists.js';
import { decode, type Guess } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';
import { isZip } from '../text/zip.js';
import { readDelimited } from './delimited.js';
import { dialectOf, type Dialect } from './dialects.js';
import { columnsOf, findHeader, foldHeader, mappingFrom, type Column, type Mapping } from './headers.js';
import { kindOfSheet } from './kinds.js';
import { RowReader, type HeadedSheet, type RowOptions, type Skipped } from './rows.js';
import { sheetFinding, textOf, type Row, type Sheet } from './sheet.js';

export interface SpreadsheetOptions extends RowOptions {
  /** The kind of the rows that name none. */
  readonly kind?: Kind;
  /** As `COLUMN=TARGET`. */
  readonly map?: readonly string[];
  /** The one worksheet to read. */
  readonly sheet?: string;
  /** That of a file which is not Unicode. Without it, it is detected. */
  readonly encoding?: string;
}

export interface Spreadsheet {
  /** How each sheet was understood. */
  readonly sheets: readonly {
    readonly path: string;
    readonly columns: readonly { readonly header: string; readonly target: string }[];
  }[];
  readonly rows: ImportRow[];
  readonly skipped: readonly Skipped[];
  readonly findings: readonly Finding[];
}

/** Reads CSV, TSV or XLSX, which it tells apart by their content. A file that gives nothing is refused. */
export async function readSpreadsheet(
  path: string,
  bytes: Buffer,
  options: SpreadsheetOptions = {},
): Promise<Spreadsheet> {
  const mapping = mappingFrom(options.map ?? []);
  const findings: Finding[] = [];
  const sheets = chosen(
    await sheetsOf(path, bytes, options.encoding, mapping, findings),
    options.sheet,
    findings,
  );
  if (sheets.length === 0) throw invalid(`${path} is empty.`);

  const refusals: string[] = [];
  const tables = sheets.flatMap((sheet) => {
    try {
      return tableOf(sheet, mapping, options.kind, findings);
    } catch (error) {
      if (!(error instanceof TrkError)) throw error;
      refusals.push(error.message);
      findings.push(
        sheetFinding('INVALID_VALUE', sheet, 1, error.message, 'Choose a worksheet with --sheet.'),
      );
      return [];
    }
  });
  if (tables.length === 0) throw invalid(refusals.join('\n'));
  checkMapping(options.map ?? [], tables);

  const readers = tables.map((table) => new RowReader(table, options));
  const rows = readers.flatMap((reader) => reader.read());
  return {
    sheets: tables.map(({ sheet, columns }) => ({
      path: sheet.path,
      columns: columns.map(({ header, target }) => ({ header, target })),
    })),
    rows,
    skipped: readers.flatMap((reader) => reader.skipped),
    findings: [...findings, ...readers.flatMap((reader) => reader.findings)],
  };
}

const MAX_CELLS = 10_000_000;
const COMPOUND_FILE = Buffer.from([0xd0, 0xcf, 0x11, 0xe0]);

async function sheetsOf(
  path: string,
  bytes: Buffer,
  encoding: string | undefined,
  mapping: Mapping,
  findings: Finding[],
): Promise<Sheet[]> {
  const magic = bytes.subarray(0, 4);
  if (magic.equals(COMPOUND_FILE)) {
    throw invalid(`${path} is an old Excel file, or has a password. Save it as XLSX or CSV, without one.`);
  }
  try {
    if (isZip(bytes)) return await (await import('./workbook.js')).readWorkbook(path, bytes);
    const { text, guess } = decode(bytes, encoding);
    findings.push(...encodingFindings(path, guess));
    return [readDelimited(path, text, (rows) => findHeader(rows, dialectOf(rows, mapping).mapping).score)];
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    throw invalid(`${isZip(bytes) ? path : `${path}:${error.line}`} cannot be read: ${error.message}.`);
  }
}

export function encodingFindings(path: string, guess: Guess | undefined): Finding[] {
  const fix = 'If letters look wrong, name the encoding with --encoding, or save the file as UTF-8.';
  return guess ? [sheetFinding(guess.check, { path }, guess.line, `The file ${guess.account}.`, fix)] : [];
}

function chosen(sheets: readonly Sheet[], wanted: string | undefined, findings: Finding[]): Sheet[] {
  const filled = sheets.filter(({ rows }) => rows.length > 0);
  if (wanted === undefined) {
    for (const sheet of filled.filter(({ hidden }) => hidden)) {
      findings.push(
        sheetFinding(
          'UNREAD_PATH',
          sheet,
          1,
          'The worksheet is hidden, so it was not read.',
          'To read it, name it with --sheet.',
        ),
      );
    }
    return filled.filter(({ hidden }) => !hidden);
  }
  const fold = (name: string): string => name.normalize('NFC').trim().toLowerCase();
  const names = filled.flatMap(({ name }) => name ?? []);
  const sheet = filled.find(({ name }) => name !== undefined && fold(name) === fold(wanted));
  if (sheet) return [sheet];
  const choice =
    names.length > 0 ? `The worksheets with rows are ${listed(names, 20)}.` : 'The file has none.';
  throw invalid(`There is no worksheet "${wanted}" to read. ${choice}`);
}

function tableOf(sheet: Sheet, mapped: Mapping, given: Kind | undefined, findings: Finding[]): HeadedSheet {
  const { dialect, mapping } = dialectOf(sheet.rows, mapped);
  const { at, score } = findHeader(sheet.rows, mapping);
  const header = sheet.rows[at] as Row;
  const wording = ({ cells }: Row): string => cells.map(textOf).filter(Boolean).join('\n');
  const heading = wording(header);
  // Exports that were joined end to end repeat their header.
  const rows = sheet.rows.slice(at + 1).filter((row) => wording(row) !== heading);
  // In a text file, a cell beyond the header is a sign of a stray delimiter. A workbook has none of those.
  const width = (sheet.delimiter === undefined ? rows : []).reduce(
    (most, { cells }) => Math.max(most, cells.length),
    header.cells.length,
  );
  if (width * rows.length > MAX_CELLS) {
    throw invalid(
      `${sheet.path} has ${rows.length} rows of ${width} columns, which is over ${MAX_CELLS} cells. Import it in parts.`,
    );
  }
  const columns = score === 0 ? [] : columnsOf(header, rows, width, mapping);
  const has = (target: string): boolean => columns.some((column) => column.target === target);
  if (!has('id') && !has('title') && !has('body')) {
    const top = sheet.rows
      .slice(0, 10)
      .reduce((a, b) => (b.cells.filter(Boolean).length > a.cells.filter(Boolean).length ? b : a));
    const cells = top.cells
      .map(textOf)
      .filter(Boolean)
      .map((text) => `"${text.slice(0, 40).toWellFormed()}"`);
    throw invalid(
      `${sheet.path} has no header that names an id or a title. Row ${top.number} has ${listed(cells, 8)}. Say which is which, as in --map "Kennung=id" --map "Titel=title".`,
    );
  }
  if (rows.length === 0)
    throw invalid(`${sheet.path} has no rows below its header, which is row ${header.number}.`);
  const kind = given ?? dialect?.kind ?? kindOfSheet(sheet, columns, rows);
  if (
    !kind &&
    !has('kind') &&
    !(dialect?.kindOf && has('field:type')) &&
    !rows.some(({ cells }) =>
      columns.some(({ target, index }) => target === 'id' && textOf(cells[index]).includes(':')),
    )
  ) {
    throw invalid(
      `Nothing in ${sheet.path} says what its rows are. Give --kind requirement or --kind ticket.`,
    );
  }

  const note = (line: number, message: string, fix: string): number =>
    findings.push(sheetFinding('UNREAD_PATH', sheet, line, message, fix));
  if (at > 0) {
    note(
      header.number,
      `This is the header. ${counted(at, 'row')} above it ${at === 1 ? 'was' : 'were'} not read.`,
      'If another row is the header, name its columns with --map.',
    );
  }
  if (!has('id')) {
    const message =
      'No column gives ids, so items are named for their titles, and a reworded title makes a new item.';
    findings.push(
      sheetFinding('INVALID_VALUE', sheet, header.number, message, 'Add a column "ID", or map one to id.'),
    );
  }
  return { sheet, width, columns, rows: reworded(rows, columns, dialect), kind, dialect };
}

function reworded(rows: Row[], columns: readonly Column[], dialect: Dialect | undefined): Row[] {
  const reword = dialect?.reword;
  if (!reword) return rows;
  const targets = new Map(columns.map(({ index, target }) => [index, target]));
  return rows.map(({ number, cells }) => ({
    number,
    cells: cells.map((cell, index) =>
      typeof cell === 'string' ? reword(targets.get(index) ?? '', cell) : cell,
    ),
  }));
}

/** A misspelt column would otherwise be mapped to no effect. */
function checkMapping(pairs: readonly string[], tables: readonly HeadedSheet[]): void {
  const headers = tables.flatMap(({ columns }) => columns.map(({ header }) => header));
  const known = new Set(headers.map(foldHeader));
  for (const pair of pairs) {
    const column = pair.slice(0, pair.lastIndexOf('='));
    if (!known.has(foldHeader(column))) {
      throw invalid(`--map names the column "${column}", but the columns are ${listed(headers, 30)}.`);
    }
  }
}
