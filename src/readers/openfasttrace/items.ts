import { unique } from '../../model/lists.js';
import { knownPhase } from '../../model/phases.js';
import type { Document } from '../document.js';
import { MARKDOWN } from '../format.js';
import type { SourceFile } from '../source-file.js';
import type { Span } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { textOf } from '../text/spans.js';
import { createSwitch, ID, inProject, keyOf, parseId, TYPE, typesIn, type Id } from './ids.js';

const OPENING = new RegExp(`^ {0,3}\`?(${ID})\`?(.*)$`, 'u');
const FORWARD = new RegExp(
  String.raw`^[\s*+\`-]{0,8}(${TYPE}) {0,9}--> {0,9}([A-Za-z, ]{1,200}): {0,9}\`?(${ID})`.replaceAll(
    '\\`',
    '`',
  ),
  'u',
);
const KEYWORD =
  /^ {0,3}[*_]{0,2}(status|description|rationale|comment|covers|depends|needs|tags)[*_]{0,2} ?:[*_]{0,2}(.*)$/i;
const ANY_ID = new RegExp(`(?<![A-Za-z])${ID}`, 'gu');
const LISTS = ['status', 'covers', 'depends', 'needs', 'tags'];

/** An item as it stands in a document, from its id to the next id or heading. */
export interface WrittenItem extends Span {
  readonly id: Id;
  readonly title: string;
  /** What stands under each keyword that takes a list. */
  readonly lists: Record<string, Located[]>;
  /** The lines that are not its id or those lists. */
  readonly text: Span[];
}

export function mayHoldItems(text: string): boolean {
  return text.includes('~') && text.split('\n').some((line) => OPENING.test(line) || FORWARD.test(line));
}

export function itemsIn({ file, markdown }: Document): WrittenItem[] {
  const { shown, prose, lines, sections, comments } = markdown;
  if (!inProject(file) || !shown.some((line) => line.includes('~'))) return [];
  // A rule straight below an item makes a heading of it in Markdown, which is not what its author meant.
  const isHeading = (line: number, next: number): boolean =>
    next === line + 1 ||
    shown.slice(line - 1, next).every((text) => !OPENING.test(text) && !KEYWORD.test(text));
  const headings = new Map(
    sections.filter(({ line, bodyLine }) => isHeading(line, bodyLine)).map((each) => [each.line, each]),
  );
  const remarks = new Map(comments.map(({ line, text }) => [line, text]));
  const isOn = createSwitch();
  const items: WrittenItem[] = [];
  let item: (WrittenItem & { end: number }) | undefined;
  let list: Located[] | undefined;
  let title: string | undefined;

  for (let line = markdown.body.line; line <= lines.length; line++) {
    const text = shown[line - 1] ?? '';
    if (!isOn(`${remarks.get(line) ?? ''} ${prose[line - 1]}`)) continue;
    const heading = headings.get(line);
    const opening = OPENING.exec(text);
    const forward = FORWARD.exec(text);
    // Prose may wrap so that an id it mentions comes first on a line.
    const opens =
      opening && (opening[2]?.trim() === '' || title !== undefined || shown[line - 2]?.trim() === '');
    if (heading) {
      [item, list, title, line] = [undefined, undefined, heading.title, heading.bodyLine - 1];
    } else if (forward) {
      const [, type, needs = '', covered = ''] = forward;
      const id = parseId(covered.replace(/^[^~]+/, type ?? ''));
      const lists = { covers: [{ text: covered, line }], needs: [{ text: needs, line }] };
      items.push({ id, title: id.name, line, end: line, lists, text: [] });
      [item, list, title] = [undefined, undefined, undefined];
    } else if (opens && !(list?.length === 0)) {
      const id = parseId(opening[1] ?? '');
      item = {
        id,
        title: title ?? id.name,
        line,
        end: line,
        lists: {},
        text: opening[2]?.trim() ? [{ line, end: line }] : [],
      };
      items.push(item);
      [list, title] = [undefined, undefined];
    } else {
      if (text.trim() !== '') title = undefined;
      if (item) [item.end, list] = [line, readLine(item, list, { text, line })];
    }
  }
  return items;
}

/** Files a line under the list that is open, or as text. Gives the list that is open after it. */
function readLine(
  item: WrittenItem,
  list: Located[] | undefined,
  { text, line }: Located,
): Located[] | undefined {
  const [, keyword = '', rest = ''] = KEYWORD.exec(text) ?? [];
  if (LISTS.includes(keyword.toLowerCase())) {
    const opened = (item.lists[keyword.toLowerCase()] ??= []);
    if (rest.trim() === '') return opened;
    opened.push({ text: rest.trim(), line });
    return /[,;]$/.test(rest.trim()) ? opened : undefined;
  }
  const bullet = /^\s*[-*+][ \t]/.exec(text)?.[0];
  const isAwaited = list?.length === 0 || /[,;]$/.test(list?.at(-1)?.text ?? '');
  if (list && !keyword && (text.trim() === '' || bullet || isAwaited)) {
    if (text.trim() !== '') list.push({ text: text.slice(bullet?.length).trim(), line });
    return list;
  }
  item.text.push({ line, end: line });
  return /^\s/.test(text) ? list : undefined;
}

/** `spec` is the key of the spec that the document is, if it is one. */
export function stateItems(document: Document, items: readonly WrittenItem[], spec?: string): void {
  const file = inProject(document.file) ?? document.file;
  for (const item of items) {
    const { id, title, lists, line } = item;
    const status = lists.status?.[0]?.text;
    const tags = lists.tags
      ?.flatMap(({ text }) => text.split(/[,;]/).map((tag) => tag.trim()))
      .filter(Boolean);
    const fields = {
      artifact_type: id.type,
      stamp: id.revision,
      needs: unique((lists.needs ?? []).flatMap(({ text }) => typesIn(text.replace(/\.$/, '')))),
      tags,
      proposed: /^(draft|proposed)$/i.test(status ?? '') || undefined,
    };
    const lineOf = (name: string): number | undefined => lists[name]?.[0]?.line;
    const body = textOf(document.markdown, item.text);
    const semantics = { artifactType: id.type, needs: fields.needs, proposed: fields.proposed };
    const key = document.statePart(
      { key: file.whole(keyOf(id)), title, status, body, fields, semantics, lineOf },
      item,
    );
    if (spec) document.file.link(key, 'part_of', spec, line);
    if (knownPhase(status ?? '') === 'DROPPED') continue;
    for (const [covered, at] of idsIn(file, lists.covers)) {
      document.file.link(key, 'refines', file.whole(keyOf(covered)), at, { stamp: covered.revision });
    }
    for (const [other, at] of idsIn(file, lists.depends))
      document.file.link(key, 'depends_on', file.whole(keyOf(other)), at);
  }
}

function idsIn(file: SourceFile, entries: readonly Located[] = []): [Id, number][] {
  return entries.flatMap(({ text, line }) => {
    // What follows the ids is a remark, and may name others.
    const ids = text.split(/[,;]/).flatMap((part, at) => {
      const [found] = part.matchAll(ANY_ID);
      return found && (at === 0 || found.index < 4) ? parseId(found[0]) : [];
    });
    if (ids.length === 0)
      file.report(
        'INVALID_REFERENCE',
        line,
        `"${text}" makes no link: it has no id.`,
        'Write it as type~name~revision.',
      );
    return ids.map((id): [Id, number] => [id, line]);
  });
}

/** A document that no other format reads is a spec if it has items. */
export function readTraced(document: Document): void {
  const items = itemsIn(document);
  if (items.length > 0)
    stateItems(
      document,
      items,
      document.state(`spec:${document.file.path.replace(MARKDOWN, '')}`, {}, items),
    );
}
