// Adds to the reading of a source file what only its text can tell: its hash, its symbols, and the symbol that each
// of its links is about. This comes after the readers, so it holds for the markers of every format.
import { kindOf, nameOf } from '../../model/keys.js';
import type { Reading, StatedItem, StatedLink } from '../../model/reading.js';
import { kindSpelled, plainReference } from '../../model/references.js';
import type { CodeSymbol } from '../../model/symbols.js';
import type { Outline } from './outline.js';
import { outlineOf, type Parse } from './parse.js';
import { textHash } from './text-hash.js';

export function sourceItemIn({ items }: Reading, path: string): StatedItem | undefined {
  return items.find(({ key }) => (kindOf(key) === 'code' || kindOf(key) === 'test') && nameOf(key) === path);
}

/** Only a file that has tests or links, or whose symbols another file names, is parsed. */
export async function withSymbols<Result extends Reading>(
  reading: Result,
  source: StatedItem,
  text: string,
  isNamedBySymbol: boolean,
  parse?: Parse,
): Promise<Result> {
  const { key } = source;
  const path = nameOf(key);
  const outline = await outlineOf(
    path,
    text,
    kindOf(key) === 'test',
    isNamedBySymbol || reading.links.length > 0,
    parse,
  );
  const symbols = outline && withUniqueNames(outline);
  const scoped = (link: StatedLink): StatedLink => {
    const at = outline?.symbols.findLastIndex(({ lead, end }) => lead <= link.line && link.line <= end) ?? -1;
    return link.from === key && link.symbol === undefined && at >= 0
      ? { ...link, symbol: symbols?.[at]?.name }
      : link;
  };
  const semantics = { ...source.semantics, hash: textHash(path, text), ...(symbols && { symbols }) };
  return {
    ...reading,
    items: reading.items.map((item) => (item === source ? { ...source, semantics } : item)),
    links: [...reading.links, ...tagLinks(key, outline)].map(scoped),
  };
}

export function withUniqueNames({ symbols }: Outline): CodeSymbol[] {
  const uses = new Map<string, number>();
  return symbols.map(({ lead: _lead, ...symbol }) => {
    const parts = symbol.parts.map((part) => part.toWellFormed().replaceAll('\0', ''));
    const name = parts.join('::');
    const use = (uses.get(name) ?? 0) + 1;
    uses.set(name, use);
    return Object.assign(symbol, { parts, name: use === 1 ? name : `${name}@${use}` });
  });
}

/** `@requirement:pump#start` states a link. `@REQ-12` and `@issue:ABC-1` make one if an item has that id. */
function tagLinks(from: string, outline: Outline | undefined): StatedLink[] {
  return (outline?.tags ?? []).flatMap(({ name, line }): StatedLink | [] => {
    const [, prefix = '', id = name] = /^(\w+)[:=](.+)$/.exec(name) ?? [];
    if (kindSpelled(prefix)) return { from, type: 'verifies', to: plainReference(`${prefix}:${id}`), line };
    return /^\p{L}[\p{L}\d_-]*\d[\w.]*$|^[\w-]+#./u.test(id)
      ? { from, type: 'verifies', to: id, line, inferred: true }
      : [];
  });
}
