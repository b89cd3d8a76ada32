import ExcelJS from 'exceljs';
import { invalid } from '../../../model/errors.js';
import { inert } from '../text.js';
import { plainValue, type Table, type Value } from './table.js';

type Cell = string | number | null;

const MAX_ROWS = 1_048_576;
const MAX_WIDTH = 60;
/** A cell holds 32,767 UTF-16 units. This many characters always fit, and end with a line where there is one. */
const CELLFUL = /[^]{1,16000}(?:\n|$)|[^]{1,16000}/gu;

/** A worksheet for each table. Text is stored as text, so no program takes it for a formula, number or date. */
export async function workbookOf(title: string, tables: readonly Table[]): Promise<Buffer> {
  const workbook = Object.assign(new ExcelJS.Workbook(), { title, creator: 'trk', lastModifiedBy: 'trk' });
  for (const table of tables) addSheet(workbook, table);
  encodeStringsWhole(workbook);
  return Buffer.from(await workbook.xlsx.writeBuffer());
}

interface Archive {
  append(data: string | Buffer, options: object): void;
}

/** The zip library encodes a text in pieces, and ruins an emoji that straddles two. Bytes it leaves alone. */
function encodeStringsWhole({ xlsx }: ExcelJS.Workbook): void {
  const writer = xlsx as unknown as { addSharedStrings(zip: Archive, model: object): Promise<void> };
  const add = writer.addSharedStrings.bind(writer);
  writer.addSharedStrings = (zip, model) =>
    add({ append: (data, options) => zip.append(Buffer.from(data), options) }, model);
}

function addSheet(workbook: ExcelJS.Workbook, table: Table): void {
  const rows = [table.headers, ...table.rows].flatMap(rowsFor);
  if (rows.length > MAX_ROWS)
    throw invalid(`A worksheet cannot hold ${rows.length} rows. Export CSV instead.`);
  const sheet = workbook.addWorksheet(table.name, {
    views: [{ state: 'frozen', xSplit: 1, ySplit: 1 }],
    pageSetup: { orientation: 'landscape', fitToPage: true, fitToHeight: 0, printTitlesRow: '1:1' },
  });
  sheet.columns = table.headers.map((_, at) => ({
    width: Math.min(rows.reduce((most, row) => Math.max(most, widthOf(row[at])), 0) + 4, MAX_WIDTH),
    style: {
      alignment: { vertical: 'top', wrapText: true },
      // The text format keeps `=1+1` and `0010` as they are even when someone edits the cell.
      numFmt: rows.some((row) => typeof row[at] === 'number') ? '0' : '@',
    },
  }));
  sheet.addRows(rows);
  sheet.getRow(1).eachCell((cell) => {
    cell.font = { name: 'Calibri', size: 11, bold: true, color: { argb: 'FFFFFFFF' } };
    cell.fill = { type: 'pattern', pattern: 'solid', fgColor: { argb: 'FF24364B' } };
  });
  sheet.autoFilter = { from: 'A1', to: { row: rows.length, column: table.headers.length } };
}

/** One row, and more below it where a text is too long for one cell. */
function rowsFor(values: readonly Value[]): Cell[][] {
  const pieces = values.map(plainValue).map((value): Cell[] => {
    if (typeof value !== 'string') return [value];
    // In a workbook, `_x0041_` is an escape for "A".
    return (inert(value).match(CELLFUL) ?? []).map((text) => text.replace(/_(?=x[\da-f]{4}_)/gi, '_x005F_'));
  });
  const length = pieces.reduce((most, each) => Math.max(most, each.length), 1);
  return Array.from({ length }, (_, at) => pieces.map((each) => each[at] ?? null));
}

function widthOf(cell: Cell | undefined): number {
  return String(cell ?? '')
    .split('\n')
    .reduce((most, line) => Math.max(most, line.length), 0);
}
