import type { Json } from '../../model/json.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { parseNumber } from '../text/scalars.js';
import { bodyOf, textOf } from '../text/spans.js';
import { rowsIn } from '../text/tables.js';
import { Unreadable } from '../text/unreadable.js';

const NUMBERS = ['score', 'confidence'];

/** A catalogue file holds a unit: `### <id>: <title>`, then a table with a field on each row. */
export function readKnowledge(file: SourceFile): void {
  const document = new Document(file);
  const { markdown, properties } = document;
  const units = markdown.sections.flatMap((section) => {
    const [, id, title = ''] = /^([^\s:]+):(.*)/.exec(section.title) ?? [];
    return section.level === 3 && id ? { section, id, title } : [];
  });
  if (units.length === 0) throw new Unreadable('it has no "### <id>: <title>" heading', markdown.body.line);
  const [story, shared] = [properties.text('source_story_id'), properties.rest()];

  for (const { section, id, title } of units) {
    const key = `knowledge:${id}`;
    const fields = new Map<string, Json>(Object.entries(shared));
    for (const { cells, line } of rowsIn(markdown, bodyOf(section))) {
      const name = plainText(cells[0] ?? '')
        .toLowerCase()
        .replaceAll(' ', '_');
      const value = cells.slice(1).join(' | ');
      if (value === '') continue;
      const parsed = NUMBERS.includes(name) ? parseNumber(value) : { value };
      if ('problem' in parsed) file.complain(line, `${name} "${value}" ${parsed.problem}`);
      else fields.set(name, parsed.value);
      if (name !== 'linked_knowledge_ids') continue;
      for (const other of value.split(/[\s,;`]+/).filter(Boolean))
        file.link(key, 'mentions', `knowledge:${other}`, line);
    }
    if (story) file.link(key, 'informs', `ticket:${story}`, properties.lineOf('source_story_id') ?? 1);
    const status = fields.has('applied') ? 'applied' : 'pending';
    const body = textOf(markdown, [bodyOf(section)]);
    document.statePart({ key, title, status, body, fields: Object.fromEntries(fields) }, section);
  }
}
