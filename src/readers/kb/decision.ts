import { aliasOf, foldName } from '../../model/keys.js';
import { labelledLines, linesUnder, statusFrom } from '../adr/status.js';
import type { Document } from '../document.js';
import type { NewItem } from '../source-file.js';
import { parseDay } from '../text/scalars.js';
import { firstPlaceholder } from '../text/placeholders.js';

/** A link of the note that leads to an item. */
export interface Reached {
  readonly key: string;
  readonly line: number;
  readonly before: string;
}

/**
 * What an ADR has beyond a note. Only its status and its front matter say what supersedes what: the label
 * `supersedes` is written in both directions, and for partial changes too.
 */
export function readDecision(
  document: Document,
  key: string,
  title: string,
  links: readonly Reached[],
): Partial<NewItem> {
  const { file, markdown, properties } = document;
  const labels = labelledLines(markdown);
  const statusLine = labels.get('status');
  const statusLines = statusLine ? [statusLine] : linesUnder(markdown, 'Status');
  for (const { key: other, line, before } of links) {
    if (!statusLines.some((each) => each.line === line) || !other.startsWith('adr:')) continue;
    // The title of a linked record may have such a word in it too.
    const words = before.replace(/\[[^[\]]*(?:\]\([^()]*\)|$)/g, '');
    const verb = words.match(/\b(super[sc]ede|replace)[sd]\b/gi)?.at(-1);
    if (verb && /d$/i.test(verb)) file.link(other, 'supersedes', key, line);
    else if (verb) file.link(key, 'supersedes', other, line);
  }
  document.linkTo(key, 'supersedes', 'supersedes', 'adr');
  document.linkFrom('superseded_by', 'supersedes', key, 'adr');
  document.linkTo(key, 'decides', 'decides');

  const dateLine = labels.get('date');
  const dated = dateLine && parseDay(dateLine.text);
  if (dated && 'problem' in dated) file.complain(dateLine.line, `date "${dateLine.text}" ${dated.problem}`);
  const status = properties.text('status');
  return {
    title: withoutNumber(title, key),
    status: statusFrom(status === undefined ? statusLines : [{ text: status, line: 1 }]),
    semantics: { placeholders: firstPlaceholder(file.path, markdown) },
    fields: { date: properties.day('date') ?? (dated && 'value' in dated ? dated.value : undefined) },
  };
}

/** A heading often starts with the record's number, as in `006-Two trees`. Any other number is part of the title. */
function withoutNumber(title: string, key: string): string {
  const [lead = '', number = ''] = /^(?:adr[-_ ]?)?(\d+) ?[-—–.:] ?/i.exec(title) ?? [];
  return foldName(number) === aliasOf(key) ? title.slice(lead.length) : title;
}
