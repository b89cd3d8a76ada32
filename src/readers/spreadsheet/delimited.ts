import { CsvError, parse, type Options } from 'csv-parse/sync';
import { refuseConflict } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';
import { hasText, type Cell, type Row, type Sheet } from './sheet.js';

const DELIMITERS = [',', ';', '\t', '|'];
const ERROR = /^#(N\/A|NAME\?|(DIV\/0|REF|VALUE|NUM|NULL)!)$/;
const SAMPLE_LENGTH = 200_000;
const SAMPLE_ROWS = 100;

/** Reads CSV and its relatives. The delimiter is the one that Excel's `sep=` names, else the one that `score` likes best. */
export function readDelimited(path: string, whole: string, score: (rows: readonly Row[]) => number): Sheet {
  refuseConflict(whole.split('\n'));
  const declared = /^"?sep=([^\n"])"?[,;\t]*\n/i.exec(whole);
  const text = whole.slice(declared?.[0].length);
  const delimiter = declared?.[1] ?? likeliestDelimiter(text, score);
  return { path, delimiter, rows: rowsOf(recordsOf(text, delimiter)) };
}

function split(text: string, delimiter: string, options: Options): string[][] {
  return parse(text, { delimiter, record_delimiter: '\n', relax_column_count: true, ...options });
}

function likeliestDelimiter(text: string, score: (rows: readonly Row[]) => number): string {
  const sample = text.trimStart().slice(0, SAMPLE_LENGTH);
  const lenient = { relax_quotes: true, skip_records_with_error: true, to: SAMPLE_ROWS };
  const trials = DELIMITERS.map((delimiter) => {
    const records = split(sample, delimiter, lenient);
    return { delimiter, score: score(rowsOf(records)), cells: records.flat().length };
  });
  return trials.sort((a, b) => b.score - a.score || b.cells - a.cells)[0]?.delimiter ?? ',';
}

/** People type `5" disk` and `"Fast" mode` without escapes. Those are taken as typed, unless they swallow a row. */
function recordsOf(text: string, delimiter: string): string[][] {
  const attempt = (options: Options): string[][] | CsvError => {
    try {
      return split(text, delimiter, { trim: true, ...options });
    } catch (error) {
      if (error instanceof CsvError) return error;
      throw error;
    }
  };
  const strict = attempt({});
  if (Array.isArray(strict)) return strict;
  const relaxed = attempt({ relax_quotes: true, trim: false });
  const swallows = (cell: string): boolean => cell.startsWith('"') && cell.includes('\n');
  const row = Array.isArray(relaxed)
    ? relaxed.findIndex((cells) => cells.some(swallows))
    : Number(relaxed.records);
  if (Array.isArray(relaxed) && row < 0) return relaxed;
  throw new Unreadable('a cell opens a quotation mark that it never closes', row + 1);
}

function rowsOf(records: readonly string[][]): Row[] {
  return records
    .map((cells, at) => ({ number: at + 1, cells: cells.map(unguarded) }))
    .filter(({ cells }) => hasText(cells));
}

/** Exports write `'=1+1` and `="0010"` to keep a spreadsheet's hands off a text. */
function unguarded(cell: string): Cell {
  if (ERROR.test(cell)) return { problem: `holds the error ${cell}` };
  return cell
    .trim()
    .replace(/^'(?=[=+\-@])/, '')
    .replace(/^="([^"]*)"$/, '$1')
    .trim();
}
