import type { Json } from '../../model/json.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { parseNumber } from '../text/scalars.js';
import { bodyOf, sectionsTitled, textOf } from '../text/spans.js';
import { Unreadable } from '../text/unreadable.js';
import { KEEL_ID } from './front-matter.js';
import { lackingIn, unitsIn } from './units.js';

const NUMBERS = ['score', 'confidence'];

export function readKnowledge(file: SourceFile): void {
  const document = new Document(file);
  const { markdown, properties } = document;
  const units = unitsIn(markdown);
  if (units.length === 0) throw new Unreadable('it has no "### <id>: <title>" heading', markdown.body.line);
  const [story, shared] = [properties.text('source_story_id'), properties.rest()];

  for (const unit of units) {
    const { section, id, title } = unit;
    const key = `knowledge:${id}`;
    const fields = new Map<string, Json>(Object.entries(shared));
    for (const [name, { text: value, line }] of unit.cells) {
      const parsed = NUMBERS.includes(name) ? parseNumber(value) : { value };
      if ('problem' in parsed) file.complain(line, `${name} "${value}" ${parsed.problem}`);
      else fields.set(name, parsed.value);
      if (name !== 'linked_knowledge_ids') continue;
      for (const other of value.split(/[\s,;`]+/).filter(Boolean))
        file.link(key, 'mentions', `knowledge:${other}`, line);
    }
    const lacking = [...(KEEL_ID.test(id) ? [] : ['id of nine letters and digits']), ...lackingIn(unit)];
    if (lacking.length > 0) {
      const message = `${key} has no ${lacking.join(' and no ')}.`;
      file.report(
        'INVALID_KNOWLEDGE',
        section.line,
        message,
        'Fill in what is missing in the table under this heading, or remove the lesson.',
        key,
      );
    }
    if (story) file.link(key, 'informs', `ticket:${story}`, properties.lineOf('source_story_id') ?? 1);
    const status = fields.has('applied') ? 'applied' : 'pending';
    const body = textOf(markdown, [bodyOf(section)]);
    document.statePart({ key, title, status, body, fields: Object.fromEntries(fields) }, section);
  }
}

/** A voyage's synthesis copies knowledge that the catalogue has, so it gives no items. Each copy names its original. */
export function checkSynthesis(file: SourceFile, voyage: string): void {
  const markdown = file.markdown();
  const [synthesis] = sectionsTitled(markdown, 'Synthesis');
  for (const { id, section, cells } of unitsIn(markdown)) {
    if (!synthesis || section.line < synthesis.line || cells.has('linked_knowledge_ids')) continue;
    const fix = 'Name the unit that it came from under Linked Knowledge IDs.';
    file.report(
      'INVALID_KNOWLEDGE',
      section.line,
      `The synthesis ${id} links to nothing.`,
      fix,
      `voyage:${voyage}`,
    );
  }
}
