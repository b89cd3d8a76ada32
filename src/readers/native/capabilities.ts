import type { SourceFile } from '../source-file.js';
import { describe, listOf } from '../text/properties.js';
import { Unreadable } from '../text/unreadable.js';

/** The file maps each category to the names that are provided in it. */
export function readCapabilities(file: SourceFile): void {
  const value = file.yaml();
  if (value.type === 'empty') return;
  if (value.type !== 'map') {
    throw new Unreadable(`it should map categories to names, but has ${describe(value)}`, value.line);
  }
  const stated = new Set<string>();
  for (const { name: category, value: names } of value.entries) {
    for (const { text, line } of listOf(category, names, file.complain)) {
      const key = `capability:${category}/${text}`;
      if (!stated.has(key)) stated.add(file.item({ key, title: text, line }));
    }
  }
}
