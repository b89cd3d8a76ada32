import { counted } from '../../model/lists.js';
import type { SourceFiles } from '../code/named-files.js';
import { linkNamedFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { type ListItem } from '../text/markdown.js';
import { consulting } from '../text/unreadable.js';

export interface Change {
  readonly name: string;
  readonly archived: boolean;
  readonly archivedOn: string | undefined;
}

export function boxesIn(file: SourceFile, tasks: string | undefined): ListItem[] {
  const items = tasks === undefined ? [] : consulting(tasks, () => file.consult(tasks).markdown().listItems);
  return items.filter(({ checked }) => checked !== undefined);
}

/** A change is a ticket, which is done only once it is archived: until then the specs do not hold it. */
export function readChange(
  file: SourceFile,
  { name, archived, archivedOn }: Change,
  isProposal: boolean,
  tasks: string | undefined,
): void {
  const boxes = archived ? [] : boxesIn(file, tasks);
  const isComplete = boxes.length > 0 && boxes.every(({ checked }) => checked);
  const semantics = {
    archived,
    unmarked: true,
    change: true,
    archiveCommand: isComplete ? `openspec archive ${name}` : undefined,
  };
  const details = archived
    ? { status: 'archived', phase: 'DONE' as const, fields: { archived, archived_on: archivedOn }, semantics }
    : { status: boxes.some(({ checked }) => checked) ? 'in progress' : 'proposed', semantics };
  if (!isProposal) return void file.item({ key: `ticket:${name}`, title: name, line: 1, ...details });
  const document = new Document(file);
  const title =
    document.heading?.level === 1 ? document.heading.title.replace(/^(Change|Proposal): */i, '') : name;
  document.state(`ticket:${name}`, { title, ...details });
}

export function readTasks(file: SourceFile, { name, archived }: Change, sources: SourceFiles): void {
  const document = new Document(file);
  const used = new Set<string>();
  const boxes = document.markdown.listItems.filter(({ checked }) => checked !== undefined);
  boxes.forEach(({ text, checked, line, textEnd, end }, at) => {
    const [label, number] = /^(\d{1,4}(?:\.\d{1,4}){0,6}[a-z]?)\.? /.exec(text) ?? [];
    const id = number === undefined || used.has(number) ? `task-${at + 1}` : number;
    used.add(id);
    const criterion = {
      key: `criterion:${name}#${id}`,
      title: plainText(text.slice(label?.length)),
      fields: { checked },
    };
    const key = document.statePart(criterion, { line, end: textEnd });
    file.link(key, 'part_of', `ticket:${name}`, line);
    const notes = document.markdown.shown.slice(
      textEnd,
      Math.min(end, (boxes[at + 1]?.line ?? Infinity) - 1),
    );
    if (checked)
      linkNamedFiles(file, sources, [text, ...notes].join('\n'), { key, line, promisesFiles: true });
  });
  const [open, ...more] = boxes.filter(({ checked }) => !checked);
  if (archived && open) {
    const message = `${name} was archived with ${more.length + 1} of ${counted(boxes.length, 'task')} open.`;
    const fix =
      'Tick those that were done, and open a change for the rest. Until then its code covers none of its requirements.';
    file.as({ archived: false }).report('ARCHIVED_UNFINISHED', open.line, message, fix, `ticket:${name}`);
  }
}
