import ExcelJS from 'exceljs';
import { FILE_LIMITS } from '../../model/limits.js';
import { Unreadable } from '../text/unreadable.js';
import { unpack } from '../text/zip.js';
import { hasText, type Cell, type Row, type Sheet } from './sheet.js';

/** Only cells matter here. Some of these parts make exceljs fail, and some make it visit every cell of a sheet. */
const IGNORED_NODES = [
  'cols',
  'conditionalFormatting',
  'dataValidations',
  'drawing',
  'extLst',
  'hyperlinks',
  'picture',
  'tableParts',
];
const IGNORED_PARTS = { definedNames: [], drawings: {}, tables: {}, worksheetRels: [] };

type Xml = AsyncIterable<string> | Iterable<string>;

/** The steps of exceljs's loading that need correcting. It has no options for these. */
interface Loader {
  reconcile(model: object, options: object): void;
  parseWorkbook(xml: Xml): Promise<unknown>;
  _processWorksheetEntry(xml: Xml, ...rest: unknown[]): Promise<void>;
}

async function reworded(xml: Xml, pattern: RegExp, replacement: string): Promise<Xml> {
  let text = '';
  for await (const piece of xml) text += piece;
  // In pieces, since the parser holds all the events of a piece at once.
  return text.replace(pattern, replacement).match(/[^]{1,16384}/g) ?? [];
}

function correctedWorkbook(): ExcelJS.Workbook {
  const workbook = new ExcelJS.Workbook();
  const loader = workbook.xlsx as unknown as Loader;
  const plain = Object.getPrototypeOf(loader) as Loader;
  loader.reconcile = (model, options) =>
    plain.reconcile.call(loader, Object.assign(model, IGNORED_PARTS), options);
  // As LibreOffice spells it, the Mac's calendar would go unnoticed, and every date be four years early.
  loader.parseWorkbook = async (xml) =>
    plain.parseWorkbook.call(loader, await reworded(xml, /date1904="true"/, 'date1904="1"'));
  // Strict workbooks write a date as text, whose year would be taken for a count of days.
  loader._processWorksheetEntry = async (xml, ...rest) =>
    plain._processWorksheetEntry.call(
      loader,
      await reworded(xml, /(<c\b[^<>]*\st=)"d"/g, '$1"str"'),
      ...rest,
    );
  return workbook;
}

export async function readWorkbook(path: string, bytes: Buffer): Promise<Sheet[]> {
  // exceljs would unpack any amount. An archive that cannot be unpacked at all is reported below.
  await unpack(bytes, () => true, FILE_LIMITS.workbookBytes.value).catch((error: Unreadable) => {
    throw new Unreadable(`${error.message}. Save the sheet as CSV`);
  });
  const workbook = correctedWorkbook();
  let sheets: Sheet[];
  try {
    await workbook.xlsx.load(bytes as unknown as ArrayBuffer, { ignoreNodes: IGNORED_NODES });
    sheets = workbook.worksheets.map((sheet) => ({
      name: sheet.name,
      path: workbook.worksheets.length > 1 ? `${path}[${sheet.name}]` : path,
      hidden: sheet.state === 'hidden' || sheet.state === 'veryHidden',
      rows: rowsOf(sheet),
    }));
  } catch {
    throw new Unreadable('it is damaged, or not a workbook that trk can open. Save it again as XLSX or CSV');
  }
  if (sheets.length === 0)
    throw new Unreadable('it is an archive with no XLSX worksheet in it. Save it as XLSX or CSV');
  return sheets;
}

function rowsOf(sheet: ExcelJS.Worksheet): Row[] {
  const rows: Row[] = [];
  sheet.eachRow((row, number) => {
    const cells: Cell[] = [];
    row.eachCell((cell, column) => {
      // Cells merged down a column each have the value, as a spec's name beside its requirements does.
      if (cell.master.col === cell.col) cells[column - 1] = shown(cell.master);
    });
    if (hasText(cells)) rows.push({ number, cells: Array.from(cells, (cell) => cell ?? '') });
  });
  return rows;
}

function shown(cell: ExcelJS.Cell): Cell {
  const isFormula = cell.type === ExcelJS.ValueType.Formula;
  const value: unknown = isFormula ? cell.result : cell.value;
  if (value === null || value === undefined) {
    return isFormula ? { problem: 'is a formula that gives nothing, or was never calculated' } : '';
  }
  if (value instanceof Date) return dateText(value);
  if (typeof value === 'number') return numberText(value, cell.numFmt);
  if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
  if (typeof value === 'object' && 'error' in value)
    return { problem: `holds the error ${String(value.error)}` };
  const text = typeof value === 'string' ? value : cell.text;
  return text.replace(/\r\n?/g, '\n').toWellFormed().normalize('NFC').trim();
}

function dateText(date: Date): Cell {
  if (Number.isNaN(date.getTime())) return { problem: 'holds a date that is out of range' };
  // A time is stored as a fraction of a day, so 09:00 can come back a millisecond short.
  const text = new Date(Math.round(date.getTime() / 1000) * 1000).toISOString().slice(0, 19);
  // Day zero stands for no day: the cell has a time alone.
  return text.replace(/T00:00:00$|^1899-12-30T/, '').replace('T', ' ');
}

/** Formats that pad a number or put words around it: `0000`, `0.00`, `0%` and `"REQ-"000`. */
const PADDING = /^((?:"[^"]*"|\\.)*)(0{1,30})(?:\.(0{1,30}))?(%?)((?:"[^"]*"|\\.)*)$/;

/** A number as its cell shows it, so that `0010` and `1.10` survive, though never with digits rounded away. */
function numberText(value: number, format: string | undefined): Cell {
  if (!Number.isFinite(value)) return { problem: 'holds a number that cannot be read' };
  const [, before = '', whole = '', fraction = '', percent = '', after = ''] =
    PADDING.exec(format ?? '') ?? [];
  const exact = Number((Math.abs(value) * (percent ? 100 : 1)).toPrecision(15));
  const plain = String(Number.isSafeInteger(value) && !percent ? Math.abs(value) : exact);
  const [units = '', decimals = ''] = plain.split('.');
  const padded = [units.padStart(whole.length, '0'), decimals.padEnd(fraction.length, '0')]
    .filter(Boolean)
    .join('.');
  const literal = (text: string): string => text.replace(/"([^"]*)"|\\(.)/g, '$1$2');
  return `${literal(before)}${value < 0 ? '-' : ''}${plain.includes('e') ? plain : padded}${percent}${literal(after)}`.trim();
}
