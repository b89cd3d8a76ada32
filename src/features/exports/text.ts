import type { Source } from '../../model/item.js';

/**
 * Users' text without what XML forbids, a terminal obeys, or would reorder the text around it. A mark stands in
 * for each such character, so that the loss shows.
 */
export function inert(text: string): string {
  return text
    .toWellFormed()
    .replace(/\r\n?/g, '\n')
    .replace(/(?![\t\n])[\p{Cc}\u202A-\u202E\u2066-\u2069\uFFFE\uFFFF]/gu, '\uFFFD');
}

/** Text as it may stand in an element or a quoted attribute, of XML or HTML. */
export function markupText(text: string): string {
  const named: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };
  return inert(text).replace(/[&<>"']/g, (character) => named[character] ?? '&#39;');
}

export function placeText(source: Source | null): string | null {
  return source && `${source.path}:${source.line}`;
}
