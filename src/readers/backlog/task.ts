import { foldStatus, knownPhase, type Phase } from '../../model/phases.js';
import type { SourceFiles } from '../code/named-files.js';
import { linkNamedFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import { stemOf } from '../format.js';
import type { SourceFile } from '../source-file.js';
import type { ListItem } from '../text/markdown.js';
import { markedSpans, within } from '../text/spans.js';
import type { Folder, TaskFile, TaskNames } from './names.js';
import { idOf } from './records.js';

export interface Board {
  /** The board's columns, folded and in order. */
  readonly statuses: readonly string[];
  /** The id of each milestone, by its folded id and title. */
  readonly milestones: ReadonlyMap<string, string>;
  readonly names: TaskNames;
  readonly sources: SourceFiles;
}

export function readTask(file: SourceFile, task: TaskFile, board: Board): void {
  const document = new Document(file);
  const { properties } = document;
  const { folder } = task;
  const id = idOf(document);
  const name = board.names.of(task, id);
  const key = `ticket:${name}`;
  const isCurrent = folder === 'tasks' || folder === 'completed';
  const texts = (property: string): string[] | undefined =>
    properties.lineOf(property) === undefined ? undefined : properties.list(property).map(({ text }) => text);

  for (const [property, type] of [
    ['dependencies', 'depends_on'],
    ['parent_task_id', 'part_of'],
  ] as const) {
    for (const { text, line } of properties.list(property)) {
      const other = board.names.meantBy(text);
      if (isCurrent || board.names.exists(other)) file.link(key, type, `ticket:${other}`, line);
    }
  }
  // A milestone may be free text, which names nothing.
  const milestone = properties.text('milestone');
  const scheduled =
    board.milestones.get(foldStatus(milestone ?? '')) ??
    (isCurrent ? /^m-\d+$/i.exec(milestone ?? '')?.[0] : undefined);
  if (scheduled) file.link(`milestone:${scheduled}`, 'includes', key, properties.lineOf('milestone') ?? 1);
  for (const { text, line } of isCurrent ? properties.list('modified_files') : []) {
    linkNamedFiles(file, board.sources, text, { key, line });
  }

  const lists = ['assignee', 'labels', 'dependencies', 'modified_files'].map(
    (each) => [each, texts(each)] as const,
  );
  document.state(key, {
    title:
      properties.text('title') ??
      (document.heading?.level === 1 ? document.heading.title : stemOf(file.path)),
    phase: phaseOn(board, folder, properties.text('status'), file),
    fields: {
      id,
      folder,
      milestone,
      priority: properties.text('priority'),
      due: properties.day('due_date'),
      ...Object.fromEntries(lists),
    },
  });
  const used = new Set<string>();
  criteriaOf(document).forEach(({ text, checked, line, textEnd }, at) => {
    const [label, written = String(at + 1)] = /^#(\d{1,6}) /.exec(text) ?? [];
    const number = used.has(written) ? `${written}-${at + 1}` : written;
    used.add(number);
    const criterion = {
      key: `criterion:${name}#${number}`,
      title: text.slice(label?.length),
      fields: { checked },
    };
    file.link(document.statePart(criterion, { line, end: textEnd }), 'part_of', key, line);
  });
}

/** The folder outranks the status. A column of the team's own is placed by its position, unless trk.yaml places it. */
function phaseOn(
  { statuses }: Board,
  folder: Folder,
  status: string | undefined,
  { config }: SourceFile,
): Phase | undefined {
  if (folder === 'archive') return 'DROPPED';
  if (folder === 'drafts') return 'OPEN';
  const folded = foldStatus(status ?? '');
  const known = Object.hasOwn(config.statuses, folded) ? config.statuses[folded] : knownPhase(folded);
  if (folder === 'completed') return known === 'DROPPED' ? known : 'DONE';
  const at = statuses.indexOf(folded);
  return known ?? (at < 0 ? undefined : at === 0 ? 'OPEN' : at === statuses.length - 1 ? 'DONE' : 'ACTIVE');
}

function criteriaOf(document: Document): ListItem[] {
  const { markdown } = document;
  const marked = (name: string): ListItem[] =>
    markedSpans(markdown, `${name}:BEGIN`, `${name}:END`).flatMap((span) => within(markdown.listItems, span));
  const [criteria, checklist] = [marked('AC'), new Set(marked('DOD'))];
  return (criteria.length > 0 ? criteria : document.criteria()).filter(
    (item) => item.checked !== undefined && !checklist.has(item),
  );
}
