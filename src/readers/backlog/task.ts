import { foldStatus, knownPhase, type Phase } from '../../model/phases.js';
import { labelledLines, statusFrom } from '../adr/status.js';
import type { SourceFiles } from '../code/named-files.js';
import { linkNamedFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import { stemOf } from '../format.js';
import type { SourceFile } from '../source-file.js';
import type { ListItem } from '../text/markdown.js';
import { type Markdown, type Span } from '../text/markdown.js';
import { listOf } from '../text/properties.js';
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
  const isListed = document.markdown.body.line > 1;
  const name = isListed || task.folder !== 'tasks' ? board.names.of(task, id) : stemOf(file.path).trim();
  const key = `ticket:${name}`;
  let written = properties.text('status');
  // Notes that people keep among the tasks have no front matter, and Backlog.md does not list them.
  if (!isListed) {
    const label = labelledLines(document.markdown).get('status');
    const status = label && statusFrom([label]);
    if (folder === 'tasks' && knownPhase(status ?? '') !== 'DONE') {
      const message = `${file.path} has no front matter, so Backlog.md does not list it, and it is not a ticket.`;
      return file.report('UNREAD_PATH', 1, message, 'If it is a task, give it an id, a title and a status.');
    }
    written = status;
  }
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
  const phase = phaseOn(board, folder, written, file);
  for (const property of phase === 'DROPPED' ? [] : ['modified_files', 'references']) {
    const entries = document.markdown.frontMatter.type === 'map' ? document.markdown.frontMatter.entries : [];
    const value = entries.find((entry) => entry.name === property)?.value;
    for (const { text, line } of value ? listOf(property, value, () => undefined) : [])
      linkNamedFiles(file, board.sources, text, { key, line });
  }
  // What an open task names is a plan. A finished one's notes say what was changed.
  for (const span of phase === 'DONE' ? recordOfWork(document.markdown) : [])
    linkNamedFiles(file, board.sources, document.markdown.shown.slice(span.line - 1, span.end).join('\n'), {
      key,
      line: span.line,
    });

  const lists = ['assignee', 'labels', 'dependencies', 'modified_files'].map(
    (each) => [each, texts(each)] as const,
  );
  document.state(key, {
    title:
      properties.text('title') ??
      (document.heading?.level === 1 ? document.heading.title : stemOf(file.path)),
    status: written,
    phase,
    semantics: { unmarked: true, archived: folder === 'archive' || !isListed },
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

const RECORD = /implementation|notes|summary|files|changes|acceptance criteria|resolution|solution|outcome/i;

/** The sections that say what was done, as opposed to the problem and its background. */
function recordOfWork({ sections }: Markdown): Span[] {
  return sections.filter(({ level, title }) => level === 2 && RECORD.test(title));
}

/** The folder outranks the status, but a task that was done stays so in the archive. A column of the team's own is placed by its position, unless trk.yaml places it. */
function phaseOn(
  { statuses }: Board,
  folder: Folder,
  status: string | undefined,
  { config }: SourceFile,
): Phase | undefined {
  if (folder === 'drafts') return 'OPEN';
  const folded = foldStatus(status ?? '');
  const known = Object.hasOwn(config.statuses, folded) ? config.statuses[folded] : knownPhase(folded);
  if (folder === 'archive')
    return (known ?? (folded === statuses.at(-1) && 'DONE')) === 'DONE' ? 'DONE' : 'DROPPED';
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
