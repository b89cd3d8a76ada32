import { plainText } from '../text/inline.js';
import type { Markdown, Section } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { bodyOf } from '../text/spans.js';
import { rowsIn } from '../text/tables.js';

/** Knowledge as it is written: `### <id>: <title>`, then a table with a field on each row. */
export interface Unit {
  readonly id: string;
  readonly title: string;
  readonly section: Section;
  /** The rows that have a value, by names such as `suggested_action`. */
  readonly cells: ReadonlyMap<string, Located>;
}

export function unitsIn(markdown: Markdown): Unit[] {
  return markdown.sections.flatMap((section) => {
    const [, id, title = ''] = /^([^\s:]+):(.*)/.exec(section.title) ?? [];
    if (section.level !== 3 || !id) return [];
    const cells = rowsIn(markdown, bodyOf(section)).map(({ cells: [label = '', ...rest], line }) => {
      const name = plainText(label).toLowerCase().replaceAll(' ', '_');
      return [name, { text: rest.join(' | '), line }] as const;
    });
    return { id, title: title.trim(), section, cells: new Map(cells.filter(([, { text }]) => text !== '')) };
  });
}

/** In a reflection, a heading with a colon but no table is only prose. */
export function reflectedUnits(markdown: Markdown): Unit[] {
  return unitsIn(markdown).filter(({ cells }) => cells.size > 0);
}

/** The mandatory parts that a unit does not have. */
export function lackingIn({ title, cells }: Unit): string[] {
  const parts = {
    Title: title !== '',
    Insight: cells.has('insight'),
    'Suggested Action': cells.has('suggested_action'),
  };
  return Object.entries(parts).flatMap(([name, present]) => (present ? [] : name));
}
