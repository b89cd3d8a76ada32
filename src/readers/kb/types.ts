import { posix } from 'node:path';
import { foldersAbove } from '../../model/file-patterns.js';
import { listed } from '../../model/lists.js';
import { foldStatus } from '../../model/phases.js';
import { Document } from '../document.js';
import { MARKDOWN, stemOf } from '../format.js';
import type { Properties } from '../text/properties.js';
import { Unreadable } from '../text/unreadable.js';
import type { SourceFile } from '../source-file.js';
import { pathFrom } from './links.js';
import { rootOf, USER_TREE } from './trees.js';

/** What a type's definition asks of its notes' front matter. */
export interface Demands {
  readonly fields: readonly string[];
  /** Empty when any will do. */
  readonly statuses: readonly string[];
}

/** `adr`, whether it is written so or as the path of its definition. A file that names no type is `text`. */
export function typeNameOf(written: string | undefined): string {
  if (written === undefined) return 'text';
  return (MARKDOWN.test(written) ? stemOf(pathFrom('', written)) : written).toLowerCase();
}

/** Where a type's definition may be, likeliest first. A bare name means the nearest `types` folder that has it. */
export function definitionPaths(written: string, from: string): string[] {
  const [root, folder] = [rootOf(from), posix.dirname(from)];
  if (MARKDOWN.test(written)) {
    return (written.startsWith('.') ? [folder] : [root, folder]).map((base) => pathFrom(base, written));
  }
  const nearestFirst = foldersAbove(from).toSorted((a, b) => b.length - a.length);
  return [...nearestFirst, USER_TREE].map((each) => posix.join(each, 'types', `${typeNameOf(written)}.md`));
}

export function demandsOf(definition: SourceFile): Demands {
  try {
    const { properties } = new Document(definition);
    const texts = (name: string): string[] => properties.list(name).map(({ text }) => text);
    return { fields: texts('required_fields'), statuses: texts('statuses') };
  } catch (error) {
    // The definition has a finding of its own.
    if (error instanceof Unreadable) return { fields: [], statuses: [] };
    throw error;
  }
}

/** Reports where a note falls short of its type. Nothing is left out for that. */
export function checkDemands(
  { file, markdown }: Document,
  key: string,
  definition: string,
  { fields, statuses }: Demands,
): void {
  // Reading a key takes it, and these have to reach the note's fields.
  const properties: Properties = file.consult(file.path).properties(markdown.frontMatter);
  for (const name of fields) {
    const value = properties.take(name);
    if (value && (value.type !== 'text' || value.text.trim() !== '')) continue;
    const message = `${file.path} has no ${name}, which ${definition} requires.`;
    file.report('INVALID_VALUE', properties.lineOf(name) ?? 1, message, 'Add it to the front matter.', key);
  }
  const status = properties.text('status');
  if (status && statuses.length > 0 && !statuses.map(foldStatus).includes(foldStatus(status))) {
    const message = `The status "${status}" is not one that ${definition} allows.`;
    const fix = `Use one of ${listed(statuses, 10)}.`;
    file.report('INVALID_VALUE', properties.lineOf('status') ?? 1, message, fix, key);
  }
}
