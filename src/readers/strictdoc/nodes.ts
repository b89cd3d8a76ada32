// The two syntaxes of a StrictDoc document, each read into the same nodes.
import { refuseConflict } from '../text/decode.js';
import type { Markdown } from '../text/markdown.js';
import type { Complain } from '../text/properties.js';
import { Unreadable } from '../text/unreadable.js';

export interface Entry {
  readonly line: number;
  /** By their names in capitals. */
  readonly fields: Map<string, string>;
}

export interface Node extends Entry {
  readonly tag: string;
  readonly relations: Entry[];
}

const TAG = /^\[\[?(\/?)([A-Z][A-Z0-9_]*)\]\]?\s*$/;
const FIELD = /^([A-Za-z][\w-]*):(?:\s(.*))?$/;
const RELATION_FIELD = /^\s{0,8}(-\s{1,4})?([A-Z_]+):\s(.*)$/;

export function nodesInSdoc(text: string, complain: Complain): Node[] {
  const lines = text.replaceAll('\u00a0', ' ').split('\n');
  refuseConflict(lines);
  const nodes: Node[] = [];
  let node: Node | undefined;
  let isInRelations = false;
  const endOf = (from: number, closing: RegExp, what: string): number => {
    for (let at = from + 1; at < lines.length; at++) if (closing.test(lines[at] as string)) return at;
    throw new Unreadable(`${what} is never closed`, from + 1);
  };
  for (let at = 0; at < lines.length; at++) {
    const line = (lines[at] as string).trimEnd();
    const [, closes, tag] = TAG.exec(line) ?? [];
    if (tag === 'FREETEXT' && !closes) {
      at = endOf(at, /^\[\/FREETEXT\]/, '[FREETEXT]');
    } else if (tag) {
      // A grammar lists the relations that nodes may have, in the same words as they state them.
      node =
        closes || tag === 'GRAMMAR' ? undefined : { tag, line: at + 1, fields: new Map(), relations: [] };
      if (node) nodes.push(node);
      isInRelations = false;
    } else if (node && line !== '') {
      const [, name, value = ''] = FIELD.exec(line) ?? [];
      const [, dash, part, given = ''] = (isInRelations && RELATION_FIELD.exec(line)) || [];
      if (name) {
        isInRelations = name === 'RELATIONS' || name === 'REFS';
        const start = at;
        if (value.trim() === '>>>') at = endOf(at, /^<<<\s*$/, `the value of ${name}`);
        addField(node, name, at > start ? lines.slice(start + 1, at).join('\n') : value);
      } else if (part) {
        if (dash) node.relations.push({ line: at + 1, fields: new Map() });
        addField(node.relations.at(-1), part, given);
      } else if (!node.tag.startsWith('DOCUMENT')) {
        complain(at + 1, `"${line.slice(0, 60).toWellFormed()}" is neither a field nor a tag`);
      }
    }
  }
  return nodes;
}

function addField(entry: Entry | undefined, name: string, value: string): void {
  const key = name.toUpperCase();
  const before = entry?.fields.get(key);
  // A node may have several comments.
  if (value.trim() !== '') entry?.fields.set(key, before ? `${before}\n\n${value.trim()}` : value.trim());
}

const MARKDOWN_FIELD = /^(-\s|\s{1,4})?\*\*([A-Za-z][\w -]{0,40})\*\*:(.*)$/;

/** A heading is a node when bold fields follow it. The first heading is the document. */
export function nodesInMarkdown({ sections, shown, lines }: Markdown): Node[] {
  return sections.flatMap(({ title, level, line, bodyLine, end }, at) => {
    const entry = { line, fields: new Map([['TITLE', title]]), relations: [] as Entry[] };
    const last = (sections[at + 1]?.line ?? end + 1) - 1;
    let next = bodyLine;
    while (next <= last && lines[next - 1]?.trim() === '') next++;
    for (; next <= last; next++) {
      const [, indent, name, value = ''] = MARKDOWN_FIELD.exec(shown[next - 1] ?? '') ?? [];
      if (!name || /^statement$/i.test(name)) break;
      if (indent?.startsWith('-')) entry.relations.push({ line: next, fields: new Map() });
      addField(indent ? entry.relations.at(-1) : entry, name, value.replace(/\\\s*$/, ''));
    }
    const statement = lines.slice(next - 1, last).join('\n');
    addField(entry, 'STATEMENT', statement.replace(/^\s*\*\*Statement\*\*:/i, ''));
    const isNode = entry.fields.has('UID') || entry.fields.has('MID');
    const tag =
      level === 1 && at === 0 ? 'DOCUMENT' : (entry.fields.get('TYPE') ?? 'REQUIREMENT').toUpperCase();
    return isNode || tag === 'DOCUMENT' ? { ...entry, tag } : [];
  });
}
