import { foldStatus } from '../../model/phases.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { parseDay } from '../text/scalars.js';
import { textOf } from '../text/spans.js';
import { consulting } from '../text/unreadable.js';

export function readMission(file: SourceFile, id: string): void {
  new Document(file).state(`mission:${id}`);
}

/** An epic has no status of its own. It follows from its voyages. */
export function readEpic(file: SourceFile, id: string, voyageReadmes: readonly string[]): void {
  const key = `epic:${id}`;
  const document = new Document(file);
  const voyages = voyageReadmes.map((path) =>
    consulting(path, () => foldStatus(new Document(file.consult(path)).properties.text('status') ?? 'draft')),
  );
  const all = (status: string): boolean => voyages.every((each) => each === status);
  document.linkTo(key, 'part_of', 'mission', 'mission');
  document.linkTo(key, 'serves', 'bearing', 'bearing');
  document.state(key, { status: all('draft') ? 'draft' : all('done') ? 'done' : 'active' });
}

export function readVoyage(file: SourceFile, id: string, epic: string): void {
  const key = `voyage:${id}`;
  const document = new Document(file);
  file.link(key, 'part_of', `epic:${epic}`, document.properties.lineOf('epic') ?? 1);
  document.state(key, { status: document.properties.text('status') ?? 'draft' });
}

export function readBearing(file: SourceFile, id: string, brief: string | undefined): void {
  const key = `bearing:${id}`;
  const document = new Document(file);
  const markdown = brief === undefined ? undefined : consulting(brief, () => file.consult(brief).markdown());
  document.linkFrom('epic', 'serves', key, 'epic');
  document.state(key, {
    status: document.properties.text('status') ?? 'exploring',
    ...(markdown && { body: textOf(markdown, [markdown.body]) }),
  });
}

export function readAdr(file: SourceFile, idInPath: string): void {
  const document = new Document(file);
  const { properties } = document;
  const key = `adr:${properties.text('id') ?? idInPath}`;
  document.linkTo(key, 'supersedes', 'supersedes', 'adr');
  document.linkFrom('superseded-by', 'supersedes', key, 'adr');
  const decidedAt = properties.text('decided_at');
  const day = parseDay(decidedAt ?? '');
  document.state(key, {
    status: properties.text('status') ?? 'proposed',
    fields: { decided_at: decidedAt, date: 'value' in day ? day.value : undefined },
  });
}
