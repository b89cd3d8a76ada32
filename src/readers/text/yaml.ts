import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, type Document } from 'yaml';
import type { Json } from '../../model/json.js';
import { FILE_LIMITS } from '../../model/limits.js';
import { refuseConflict } from './decode.js';
import { plainYaml } from './plain-yaml.js';
import { Unreadable } from './unreadable.js';

/** YAML with its lines, and with every scalar still the text that was typed: `0010` and `no` stay as they are. */
export type Value = { readonly line: number } & (
  | { readonly type: 'empty' }
  | { readonly type: 'text'; readonly text: string; readonly quoted: boolean }
  | { readonly type: 'list'; readonly items: readonly Value[] }
  | { readonly type: 'map'; readonly entries: readonly Entry[] }
);

export interface Entry {
  readonly name: string;
  readonly line: number;
  readonly value: Value;
}

/** Aliases can multiply a few lines into millions of values. */
const MAX_ALIASED_VALUES = FILE_LIMITS.yamlAliasedValues.value;
const MAX_DEPTH = FILE_LIMITS.yamlDepth.value;

/** `firstLine` is the line of the file at which the text starts. */
export function parseYaml(written: string, firstLine = 1): Value {
  refuseConflict(written.split('\n'), firstLine);
  // To YAML, the end of `title: Fix issue #12` is a comment.
  const text = written.replace(
    /^(title:[ \t]+)([^\s"'[{|>&*!#].* #\w.*)$(?!\n[ \t]+\S)/gim,
    (_, key: string, title: string) => key + JSON.stringify(title.trimEnd()),
  );
  try {
    return plainYaml(text, firstLine) ?? parseStrictly(text, firstLine);
  } catch (error) {
    const [wide = text, narrow = text] = ['    ', '  '].map((tab) =>
      text
        .split('\n')
        .map((line) => repairLine(line, tab))
        .join('\n'),
    );
    if (wide === text) throw error;
    try {
      return parseStrictly(wide, firstLine);
    } catch (again) {
      // How wide a tab was meant to be shows only where it has to line up with spaces.
      if (narrow === wide) throw again;
      return parseStrictly(narrow, firstLine);
    }
  }
}

/** Mends what people type by hand, and plainly mean, though YAML forbids it. */
function repairLine(line: string, tab: string): string {
  const indented = line
    .replaceAll('\u00a0', ' ')
    .replace(/^[ \t]+/, (indent) => indent.replaceAll('\t', tab));
  const prose = /^((?:title|name|summary|description|goal|[\w-]*reason):[ \t]+)([^\s"'[{|>&*!].*)$/i.exec(
    indented,
  );
  if (prose?.[2] && /:(\s|$)|^[@`]/.test(prose[2])) return `${prose[1]}${JSON.stringify(prose[2].trimEnd())}`;
  // `title: [WIP] Retry`, `title: "Fast" mode`, `title: **All** of it`
  const marked = /^(title:[ \t]+)((?:\[[^\]]*\]|"[^"\\]*"|\*)[ \t]*[^\s#].*)$/i.exec(indented);
  if (marked?.[2]) return `${marked[1]}${JSON.stringify(marked[2].trimEnd())}`;
  const handles = /^([\w-]+:[ \t]+)(@[^#]*)/.exec(indented);
  if (handles?.[2])
    return `${handles[1]}${handles[2].includes(',') ? JSON.stringify(handles[2].split(',').map((each) => each.trim())) : JSON.stringify(handles[2].trim())}`;
  // A handle or a glob, as a whole value or in a list: `@kim`, `[@kim, @lee]`, `- **/*.ts`.
  return indented.replace(
    /"[^"]*"|'[^']*'|(^ *- +|^ *[\w-]+:[ \t]+|[[,] *)(@[^,[\]#]*[^,[\]#\s]|\*[*./][^,[\]\s]*)/g,
    (quoted, before: string, value?: string) =>
      value === undefined ? quoted : before + JSON.stringify(value),
  );
}

export function parseStrictly(text: string, firstLine: number): Value {
  const lineCounter = new LineCounter();
  // Repeated keys are checked below: the library's own check takes quadratic time.
  const document = parseDocument(text, {
    schema: 'failsafe',
    lineCounter,
    prettyErrors: false,
    uniqueKeys: false,
  });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line + firstLine - 1;
  const [error] = document.errors;
  if (error) {
    const cause = error.code === 'MULTIPLE_DOCS' ? 'It holds more than one document' : error.message;
    const offset = Math.max(Math.min(error.pos[0], text.trimEnd().length - 1), 0);
    throw new Unreadable(
      `its YAML is not valid: ${cause.charAt(0).toLowerCase()}${cause.slice(1)}`,
      lineAt(offset),
    );
  }
  return valueOf(document, lineAt);
}

function valueOf(document: Document, lineAt: (offset?: number) => number): Value {
  let aliased = 0;
  // The library would search the whole document for each alias.
  const anchors = new Map<string, unknown>();
  const targets = new Map<unknown, unknown>();
  const convert = (node: unknown, fallback: number, depth: number, inAlias: boolean): Value => {
    const range = (node as { range?: [number] } | null)?.range;
    const line = range ? lineAt(range[0]) : fallback;
    if (depth > MAX_DEPTH)
      throw new Unreadable(`its YAML is nested more than ${MAX_DEPTH} levels deep`, line);
    if (inAlias && ++aliased > MAX_ALIASED_VALUES) {
      throw new Unreadable(`its YAML aliases expand to more than ${MAX_ALIASED_VALUES} values`, line);
    }
    const inner = (child: unknown, at = line): Value => convert(child, at, depth + 1, inAlias);

    if (!inAlias && isNode(node) && node.anchor) anchors.set(node.anchor, node);
    if (isAlias(node)) {
      if (!inAlias) targets.set(node, anchors.get(node.source));
      const target = targets.get(node);
      if (!target)
        throw new Unreadable(`*${node.source} is a YAML alias with no anchor; put it in quotes`, line);
      return convert(target, line, depth + 1, true);
    }
    if (isSeq(node)) return { type: 'list', line, items: node.items.map((item) => inner(item)) };
    if (isMap(node)) {
      const entries = node.items.map((pair) => {
        const key = inner(pair.key);
        const name = key.type === 'text' ? key.text : JSON.stringify(jsonOf(key));
        return { name, line: key.line, value: inner(pair.value, key.line) };
      });
      return { type: 'map', line, entries: merged(entries) };
    }
    const text = isScalar(node) ? (node.source ?? '') : '';
    const quoted = isScalar(node) && node.type !== 'PLAIN';
    return !quoted && /^(|~|null|Null|NULL)$/.test(text)
      ? { type: 'empty', line }
      : { type: 'text', line, text, quoted };
  };
  return convert(document.contents, lineAt(), 0, false);
}

/** Applies `<<: *defaults`, and refuses a key that is given twice. */
function merged(entries: readonly Entry[]): Entry[] {
  const own = new Map<string, Entry>();
  const inherited: Entry[] = [];
  for (const entry of entries) {
    const { name, value, line } = entry;
    if (name === '<<' && value.type === 'map') for (const each of value.entries) inherited.push(each);
    else if (own.has(name)) throw new Unreadable(`the key "${name}" is given twice`, line);
    else own.set(name, entry);
  }
  return [...inherited.filter(({ name }) => !own.has(name)), ...own.values()];
}

/** Plain JSON. A scalar becomes a number or a boolean only where that reads back exactly as it was typed. */
export function jsonOf(value: Value): Json {
  switch (value.type) {
    case 'empty':
      return null;
    case 'list':
      return value.items.map(jsonOf);
    case 'map':
      return Object.fromEntries(value.entries.map((entry) => [entry.name, jsonOf(entry.value)]));
    case 'text': {
      const { text, quoted } = value;
      if (quoted) return text;
      if (text === 'true' || text === 'false') return text === 'true';
      return Number.isFinite(Number(text)) && String(Number(text)) === text ? Number(text) : text;
    }
  }
}
