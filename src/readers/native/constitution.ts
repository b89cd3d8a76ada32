import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { bodyOf, textOf } from '../text/spans.js';
import { anchoredSections, createSlugger } from './sections.js';

/** Each `##` heading is a principle. A constitution that has none has one for each top-level bullet. */
export function readConstitution(file: SourceFile): void {
  const document = new Document(file);
  const { markdown } = document;
  for (const section of anchoredSections(markdown)) {
    const body = textOf(markdown, [bodyOf(section)]);
    document.statePart({ key: `principle:${section.slug}`, title: section.title, body }, section);
  }
  if (markdown.sections.some(({ level }) => level === 2)) return;

  const slugOf = createSlugger();
  for (const bullet of markdown.listItems.filter(({ depth, text }) => depth === 0 && text !== '')) {
    const pinned = /\{#([^\s{}]+)\}$/.exec(bullet.text);
    const title = plainText(bullet.text.slice(0, pinned?.index));
    const body = textOf(markdown, [{ line: bullet.textEnd + 1, end: bullet.end }]);
    document.statePart({ key: `principle:${pinned?.[1] ?? slugOf(title)}`, title, body }, bullet);
  }
}
