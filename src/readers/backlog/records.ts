import { Document } from '../document.js';
import { stemOf } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { idInName } from './names.js';

export function idOf({ properties, file }: Document): string {
  return properties.text('id') ?? idInName(file.path) ?? stemOf(file.path).trim();
}

/** `folder` sets an archived milestone apart from a later one with its id. */
export function readMilestone(file: SourceFile, status?: string, folder = ''): void {
  const document = new Document(file);
  const fields = { due: document.properties.day('due_date') };
  document.state(`milestone:${folder}${idInName(file.path) ?? idOf(document)}`, {
    ...(status && { status }),
    fields,
  });
}

export function readDecision(file: SourceFile): void {
  const document = new Document(file);
  document.state(`adr:${idOf(document)}`, { fields: { date: document.properties.day('date') } });
}

export function readNote(file: SourceFile): void {
  const document = new Document(file);
  document.state(`note:${idOf(document)}`);
}
