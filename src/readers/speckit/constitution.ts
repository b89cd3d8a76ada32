import { Document } from '../document.js';
import { createSlugger } from '../native/sections.js';
import type { SourceFile } from '../source-file.js';
import { bodyOf, sectionsTitled, textOf, within } from '../text/spans.js';

const PLACEHOLDER = /^\[[A-Z\d_ ]+\]$/;
const NUMBERING = /^(?:(?:Principle|Article) )?(?:[IVXL]+|\d+)(?:[.:)]| [-–—]) +/;

export function readConstitution(file: SourceFile): void {
  const document = new Document(file);
  const { markdown } = document;
  const cores = sectionsTitled(markdown, 'Core Principles', 'Principles');
  const slugOf = createSlugger();
  for (const span of cores.length > 0 ? cores : [markdown.body]) {
    for (const section of within(markdown.sections, span)) {
      if (section.level !== 3 || PLACEHOLDER.test(section.title)) continue;
      // The number is left out, so that a principle keeps its key when another is put before it.
      const title = section.title.replace(NUMBERING, '');
      const key = `principle:${section.anchor ?? slugOf(title.replace(/ ?\(NON-NEGOTIABLE\)$/i, ''))}`;
      document.statePart({ key, title, body: textOf(markdown, [bodyOf(section)]) }, section);
    }
  }
}
