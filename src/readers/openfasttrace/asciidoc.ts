// Items as OpenFastTrace's AsciiDoc plugin has them: a block with the role `specitem` and `oft-…` attributes.
import type { Document } from '../document.js';
import { ASCIIDOC_DELIMITER } from '../text/as-markdown.js';
import { forwardingItem, isId, newItem, parseId, type WrittenItem } from './ids.js';

const ATTRIBUTE = /\boft-([a-z]+) ?= ?(?:"([^"]*)"|'([^']*)'|([^\s,\]]*))/g;
/** A line that says something of the block below it: its attributes or its title. */
const PREAMBLE = /^(\[.*\]|\.[^\s.].*)$/;

export function mayHoldBlocks(text: string): boolean {
  return /^\[.{0,200}\boft-(sid|skipped) ?=/m.test(text);
}

export function blocksIn({ file, markdown }: Document): WrittenItem[] {
  const lines = file
    .peek()
    .split('\n')
    .map((line) => line.trimEnd());
  const items: WrittenItem[] = [];
  for (let at = 0; at < lines.length; at++) {
    const first = at;
    while (PREAMBLE.test(lines[at] ?? '') && markdown.shown[at]?.trim()) at++;
    const preamble = lines.slice(first, at);
    const lists = preamble.filter((text) => text.startsWith('[')).join('\n');
    if (!mayHoldBlocks(lists)) continue;
    const line = first + preamble.findIndex(mayHoldBlocks) + 1;
    const given = new Map(
      [...lists.matchAll(ATTRIBUTE)].map(([, name, a, b, c]) => [name, (a ?? b ?? c ?? '').trim()]),
    );
    const {
      sid = '',
      skipped,
      covers = '',
      needs = '',
    } = Object.fromEntries(given) as Record<string, string | undefined>;
    const hasRole = /\bspecitem\b/.test(lists);
    if (!hasRole || !isId(skipped && !sid ? covers : sid)) {
      const fix = 'Write [.specitem,oft-sid="type~name~1"], or give oft-skipped and one id in oft-covers.';
      const cause = hasRole ? 'its id is not of the form type~name~revision' : 'it lacks the role specitem';
      file.report('INVALID_VALUE', line, `This block is no item: ${cause}.`, fix);
      continue;
    }
    if (skipped && !sid) {
      items.push(forwardingItem(skipped, needs, covers, line));
      continue;
    }

    const heading = /^={1,6} (.+)/.exec(lines[at] ?? '')?.[1];
    const title = given.get('title') ?? preamble.find((text) => text.startsWith('.'))?.slice(1) ?? heading;
    const item = newItem(parseId(sid), line, title);
    for (const list of ['needs', 'covers', 'depends', 'tags', 'status']) {
      const members = given
        .get(list)
        ?.split(',')
        .map((text) => text.trim())
        .filter(Boolean);
      if (members) item.lists[list] = members.map((text) => ({ text, line }));
    }
    item.end = endOfBlock(lines, at, heading !== undefined);
    item.text.push({ line: at + (heading === undefined ? 1 : 2), end: item.end });
    // Items may nest, and the text of one is not also another's.
    const outer = items.at(-1);
    if (outer && outer.end > first)
      [outer.end, outer.text[0]] = [first, { line: outer.text[0]?.line ?? first, end: first }];
    items.push(item);
  }
  return items;
}

/** The number of the last line of the delimited block, section or paragraph that starts at an index. */
function endOfBlock(lines: readonly string[], start: number, isSection: boolean): number {
  const opening = lines[start] ?? '';
  const isDelimited = ASCIIDOC_DELIMITER.test(opening) || /^([-.])\1{3,}$/.test(opening);
  for (let at = start + 1; at < lines.length; at++) {
    const line = lines[at] ?? '';
    if (isDelimited ? line === opening : isSection ? /^={1,6} /.test(line) : line === '')
      return at + Number(isDelimited);
  }
  return lines.length;
}
