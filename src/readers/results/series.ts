import { extname } from 'node:path';
import { parse as parseCsv } from 'csv-parse/sync';
import { messageOf } from '../../model/errors.js';
import { isJsonList, isJsonObject, type Json } from '../../model/json.js';
import { decode } from '../text/decode.js';
import { parseNumber } from '../text/scalars.js';
import { Unreadable } from '../text/unreadable.js';

/** A number, the name of a class, or null for no data. */
export type Datum = number | string | null;

/** The values of a benchmark's output or reference, by the place that each is for. */
export interface Series {
  readonly values: ReadonlyMap<string, Datum>;
  /** For a grid or matrix, its size, and where it has one its position. Two compare only if these agree. */
  readonly frame?: string;
  /** For rows that pair up in order, what else each says as text. */
  readonly labels?: readonly string[];
}

export interface Columns {
  /** The column or property that holds the values, when a table has several. */
  readonly column?: string;
  /** The one that says which place a row is for. Without it, rows pair up in order. */
  readonly key?: string;
}

export function parseSeries(path: string, bytes: Buffer, columns: Columns): Series {
  const { text } = decode(bytes);
  if (/^\s*(ncols|nrows)\s/i.test(text)) return gridFrom(text);
  return extname(path).toLowerCase() === '.json' ? fromJson(text, columns) : fromCsv(text, columns);
}

function datumOf(text: string, line: number, decimalComma = false): Datum {
  if (/^(|na|n\/a|null)$/i.test(text)) return null;
  if (/^[+-]?(nan|inf|infinity)$/i.test(text)) return NaN;
  // A program writes no thousands separators, so here a lone comma is a decimal one.
  const parsed = parseNumber(decimalComma && /^[+-]?\d+,\d+$/.test(text) ? text.replace(',', '.') : text);
  if ('value' in parsed) return parsed.value;
  if (parsed.problem.startsWith('could be')) throw new Unreadable(`"${text}" ${parsed.problem}`, line);
  return text;
}

/** An ESRI ASCII grid: header lines of a name and a number, then the cells, north first. */
function gridFrom(text: string): Series {
  const tokens = text.trim().split(/\s+/);
  const header = new Map<string, Datum>();
  let at = 0;
  for (
    ;
    /^(n(cols|rows)|[xy]ll(corner|center)|cellsize|d[xy]|nodata_value)$/i.test(tokens[at] ?? '');
    at += 2
  ) {
    header.set((tokens[at] as string).toLowerCase(), datumOf(tokens[at + 1] ?? '', at / 2 + 1));
  }
  const [columns, rows, size] = ['ncols', 'nrows', 'cellsize'].map((name) => Number(header.get(name))) as [
    number,
    number,
    number,
  ];
  const cells = tokens.slice(at).map((token) => datumOf(token, header.size + 1));
  if (cells.length !== columns * rows)
    throw new Unreadable(`its header says ${columns} × ${rows} cells, but it has ${cells.length}`);
  const stray = cells.find((cell) => typeof cell === 'string');
  if (stray !== undefined) throw new Unreadable(`the cell "${stray}" is not a number`, header.size + 1);

  const noData = header.has('nodata_value') ? header.get('nodata_value') : -9999;
  const corner = (axis: string): number =>
    Number(header.get(`${axis}llcorner`) ?? Number(header.get(`${axis}llcenter`)) - size / 2);
  const [x, y, step] = [corner('x'), corner('y'), size].map((value) => Number(value.toPrecision(9)));
  return {
    values: new Map(
      cells.map((cell, index) => [String(index), Object.is(cell, noData) || cell === noData ? null : cell]),
    ),
    frame: `${columns} × ${rows} cells of ${step} from (${x}, ${y})`,
  };
}

function fromCsv(text: string, columns: Columns): Series {
  const firstLine = text.trimStart().split('\n', 1)[0] ?? '';
  const delimiter = ['\t', ';'].find((mark) => firstLine.includes(mark)) ?? ',';
  let rows: { record: string[]; info: { lines: number } }[];
  try {
    rows = parseCsv(text.trim(), {
      delimiter,
      trim: true,
      info: true,
      skip_empty_lines: firstLine.includes(delimiter),
    }) as unknown as typeof rows;
  } catch (error) {
    throw new Unreadable(
      `it is not valid CSV: ${messageOf(error)}`,
      Number((error as { lines?: number }).lines ?? 1),
    );
  }
  const table = rows
    .filter(({ record }) => record.length === 1 || record.some(Boolean))
    .map(({ record, info }) => ({
      written: record,
      cells: record.map((cell) => datumOf(cell, info.lines, delimiter !== ',')),
    }));
  const [first, ...rest] = table;
  // pandas leaves the header of its index empty.
  const hasHeader = first?.written[0] === '' || first?.cells.some((cell) => typeof cell === 'string');
  if (!first || !hasHeader) {
    if (
      delimiter === ',' &&
      first?.cells.length === 2 &&
      table.every(({ written }) => /^-?\d+,\d+$/.test(written.join()))
    ) {
      throw new Unreadable(
        'its lines could be two columns, or numbers with a decimal comma; give it a header',
      );
    }
    return matrixFrom(table.map(({ cells }) => cells));
  }
  // One column of classes need not have a header. It is taken to have one only if `column` or `value` names it.
  const [only, another] = first.written;
  const isNamed = [columns.column ?? 'value', 'class'].some(
    (name) => name.toLowerCase() === only?.toLowerCase(),
  );
  if (another === undefined && !isNamed && rest.some(({ cells }) => typeof cells[0] === 'string'))
    return matrixFrom(table.map(({ cells }) => cells));
  const named = rest.map(
    ({ written, cells }) =>
      new Map(first.written.map((name, at) => [name, { text: written[at] ?? '', datum: cells[at] ?? null }])),
  );
  return fromRecords(first.written, named, columns);
}

function fromJson(text: string, columns: Columns): Series {
  let json: Json;
  try {
    // Python writes NaN and Infinity, which JSON does not have.
    json = JSON.parse(
      text.replace(/"(?:[^"\\]|\\.)*"|(-?Infinity|NaN)/g, (whole, bare?: string) => (bare ? '"NaN"' : whole)),
    ) as Json;
  } catch (error) {
    throw new Unreadable(`it is not valid JSON: ${messageOf(error)}`);
  }
  const datum = (value: Json | undefined): Datum => {
    if (typeof value === 'object' && value !== null)
      throw new Unreadable('a value is a list or an object; name the property to compare with `column`');
    return typeof value === 'number' ? value : datumOf(String(value ?? ''), 1);
  };
  const listed =
    isJsonObject(json) && columns.column !== undefined && isJsonList(json[columns.column])
      ? json[columns.column]
      : json;
  if (isJsonObject(listed))
    return { values: new Map(Object.entries(listed).map(([place, value]) => [place, datum(value)])) };
  const members = isJsonList(listed) ? listed.flat() : [listed];
  if (!members.some(isJsonObject))
    return matrixFrom(
      (isJsonList(listed) ? listed : [listed]).map((row) => (isJsonList(row) ? row : [row]).map(datum)),
    );
  const records = members.map((member) => (isJsonObject(member) ? member : {}));
  const wanted = ([name, value]: [string, Json]): boolean =>
    typeof value !== 'object' ||
    value === null ||
    name.toLowerCase() === (columns.column ?? name).toLowerCase();
  const named = records.map(
    (record) =>
      new Map(
        Object.entries(record)
          .filter(wanted)
          .map(([name, value]) => [
            name,
            { text: typeof value === 'string' ? value : JSON.stringify(value), datum: datum(value) },
          ]),
      ),
  );
  return fromRecords([...new Set(records.flatMap(Object.keys))], named, columns);
}

function matrixFrom(rows: readonly (readonly Datum[])[]): Series {
  const columns = rows[0]?.length ?? 0;
  if (rows.some(({ length }) => length !== columns))
    throw new Unreadable('its rows are not all of one length');
  const values = new Map(rows.flat().map((value, index) => [String(index), value]));
  return { values, frame: columns > 1 && rows.length > 1 ? `${columns} × ${rows.length} cells` : undefined };
}

function fromRecords(
  names: readonly string[],
  records: readonly ReadonlyMap<string, { text: string; datum: Datum }>[],
  columns: Columns,
): Series {
  const find = (wanted: string): string | undefined =>
    names.find((name) => name.toLowerCase() === wanted.toLowerCase());
  const key = find(columns.key ?? 'id');
  const others = names.filter((name) => name !== key && name !== '');
  const column =
    columns.column === undefined ? (others.length === 1 ? others[0] : find('value')) : find(columns.column);
  if (column === undefined || (columns.key !== undefined && key === undefined)) {
    throw new Unreadable(
      `it has the columns ${names.join(', ')}; name those to use with \`column\` and \`key\``,
    );
  }
  const values = new Map<string, Datum>();
  records.forEach((record, index) => {
    const place = key === undefined ? String(index) : (record.get(key)?.text ?? '');
    if (values.has(place)) throw new Unreadable(`the ${key} "${place}" is there twice`);
    values.set(place, record.get(column)?.datum ?? null);
  });
  const labelOf = (record: (typeof records)[number]): string =>
    others
      .flatMap((name) =>
        name !== column && typeof record.get(name)?.datum === 'string' ? record.get(name)?.text : [],
      )
      .join(', ');
  return { values, labels: key === undefined ? records.map(labelOf) : undefined };
}

/** Pairs the values of two series. A place at which either has no data is left out, and counted. */
export function pairSeries(
  output: Series,
  reference: Series,
): { samples: Record<'output' | 'reference', number | string>[]; skipped: number } {
  if (
    output.frame &&
    reference.frame &&
    !output.frame.startsWith(reference.frame) &&
    !reference.frame.startsWith(output.frame)
  ) {
    throw new Unreadable(`it has ${output.frame}, but the reference has ${reference.frame}`);
  }
  const unpaired = [...reference.values.keys()].find((place) => !output.values.has(place));
  if (output.values.size !== reference.values.size) {
    throw new Unreadable(
      `it has ${output.values.size} values, but the reference has ${reference.values.size}`,
    );
  }
  if (unpaired !== undefined)
    throw new Unreadable(`it has no value for "${unpaired}", which the reference has`);
  const row =
    output.labels?.findIndex((label, at) => label !== '' && (reference.labels?.[at] || label) !== label) ??
    -1;
  if (row >= 0) {
    throw new Unreadable(
      `its row ${row + 1} is for ${output.labels?.[row]}, but the reference's for ${reference.labels?.[row]}; name the column that pairs them with \`key\``,
    );
  }
  const samples = [...reference.values].flatMap(([place, expected]) => {
    const found = output.values.get(place) ?? null;
    return found === null || expected === null ? [] : { output: found, reference: expected };
  });
  // An edge without data is usual. An output that is mostly empty has not done the work.
  const known = [...reference.values.values()].filter((value) => value !== null).length;
  if (samples.length * 2 < known)
    throw new Unreadable(
      `it has data at only ${samples.length} of the ${known} places where the reference has`,
    );
  return { samples, skipped: reference.values.size - samples.length };
}
