// Most front matter is a few lines of `key: value`, which the yaml library takes longer over than trk takes over all
// the rest of a file. This reads that much, and declines anything else. A property test holds it to the library.
import type { Entry, Value } from './yaml.js';

const DECLINED = new Error('This is for the library.');
const MOST_DEPTH = 8;

/** Comments, control characters, and any white space but the two usual sorts. */
const UNUSUAL = /[^\S\n ]|\p{Cc}(?<!\n)|[\ufffe\uffff]|(?:^|\s)#/u;
const QUOTED_KEY = /"([A-Za-z_][\w-]{0,100})": */y;
const KEY = /([A-Za-z_][\w-]{0,100}):(?: +|$)/y;
const START = String.raw`(?:[\w/\u00a1-\ufefe]|[-.][\w/])`;
const PLAIN = new RegExp(String.raw`${START}(?:[^:]|:(?=[^ ]))*`, 'y');
const PLAIN_IN_FLOW = new RegExp(String.raw`${START}(?:[^:,[\]{}]|:(?=[^ ,[\]{}]))*`, 'y');
const QUOTED = /"([^"\\]*)"|'([^']*)'/y;
const LONGEST_LINE = 2000;

interface Line {
  readonly text: string;
  readonly number: number;
  /** How far it has been read. At first, its indentation. */
  at: number;
  /** Where a value may go on past the end of the line: the lines that follow, last first. */
  readonly following?: Line[];
}

/** What `parseYaml` gives, for plain JSON, or a map in block style with each value on one line. Otherwise undefined. */
export function plainYaml(text: string, firstLine: number): Value | undefined {
  if (UNUSUAL.test(text)) return undefined;
  const lines = text
    .split('\n')
    .map((line, index) => ({ text: line.trimEnd(), number: firstLine + index, at: line.search(/[^ ]/) }))
    .filter(({ at }) => at >= 0)
    .reverse();
  if (lines.at(-1)?.at !== 0 || lines.some((line) => line.text.length > LONGEST_LINE)) return undefined;
  try {
    const isJson = /^\n*[[{]/.test(text);
    const value = isJson ? restOf({ ...(lines.pop() as Line), following: lines }, 0) : mapFrom(lines, 0);
    return lines.length === 0 ? value : undefined;
  } catch (error) {
    if (error === DECLINED) return undefined;
    throw error;
  }
}

function decline(): never {
  throw DECLINED;
}

function take(line: Line, pattern: RegExp): RegExpExecArray | null {
  pattern.lastIndex = line.at;
  const found = pattern.exec(line.text);
  if (found) line.at = pattern.lastIndex;
  return found;
}

function skip(line: Line, mark: string): boolean {
  if (!line.text.startsWith(mark, line.at)) return false;
  line.at += mark.length;
  while (line.text[line.at] === ' ') line.at++;
  if (line.at === line.text.length) Object.assign(line, line.following?.pop());
  return true;
}

const isListed = ({ text, at }: Line): boolean => text.startsWith('- ', at);

/** `lines` are those still to be read, last first. */
function mapFrom(lines: Line[], depth: number): Value {
  const { at: indent, number } = lines.at(-1) as Line;
  const entries: Entry[] = [];
  while (lines.at(-1)?.at === indent) {
    const line = lines.pop() as Line;
    const name = nameFrom(line, entries);
    const value =
      line.at < line.text.length ? restOf(line, depth) : blockUnder(line, indent, lines, depth + 1);
    entries.push({ name, line: line.number, value });
  }
  return { type: 'map', line: number, entries };
}

function nameFrom(line: Line, earlier: readonly Entry[]): string {
  const name = (take(line, KEY) ?? (line.following && take(line, QUOTED_KEY)))?.[1] ?? decline();
  const isNew = earlier.length < 100 && earlier.every((entry) => entry.name !== name);
  return isNew && !/^null$/i.test(name) ? name : decline();
}

function blockUnder(key: Line, indent: number, lines: Line[], depth: number): Value {
  const next = lines.at(-1);
  if (depth > MOST_DEPTH) decline();
  if (next && next.at >= indent && isListed(next)) return listFrom(lines, depth);
  return next && next.at > indent ? mapFrom(lines, depth) : { type: 'empty', line: key.number };
}

function listFrom(lines: Line[], depth: number): Value {
  const { at: indent, number } = lines.at(-1) as Line;
  const items: Value[] = [];
  for (let line = lines.at(-1); line?.at === indent && skip(line, '- '); line = lines.at(-1)) {
    items.push(take({ ...line }, KEY) ? mapFrom(lines, depth + 1) : restOf(lines.pop() as Line, depth));
  }
  return { type: 'list', line: number, items };
}

function restOf(line: Line, depth: number): Value {
  const value = inline(line, PLAIN, depth);
  return line.at === line.text.length ? value : decline();
}

function inline(line: Line, plain: RegExp, depth: number): Value {
  if (depth > MOST_DEPTH) decline();
  const { number } = line;
  const member = (): Value => inline(line, PLAIN_IN_FLOW, depth + 1);
  if (skip(line, '[')) {
    const items: Value[] = [];
    upTo(line, ']', () => items.push(member()));
    return { type: 'list', line: number, items };
  }
  if (skip(line, '{')) {
    const entries: Entry[] = [];
    upTo(line, '}', () =>
      entries.push({ name: nameFrom(line, entries), line: line.number, value: member() }),
    );
    return { type: 'map', line: number, entries };
  }
  const quoted = take(line, QUOTED);
  const text = quoted ? (quoted[1] ?? quoted[2] ?? '') : (take(line, plain) ?? decline())[0].trimEnd();
  skip(line, '');
  return !quoted && /^(null|Null|NULL)$/.test(text)
    ? { type: 'empty', line: number }
    : { type: 'text', line: number, text, quoted: quoted !== null };
}

function upTo(line: Line, closer: string, readMember: () => void): void {
  if (skip(line, closer)) return;
  do readMember();
  while (skip(line, ','));
  if (!skip(line, closer)) decline();
}
