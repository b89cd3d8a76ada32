// Compares what a file looks like with what was read from it, so that no reader has to say what it skipped.
import { kindOf } from '../../model/keys.js';
import { counted, groupBy, listed } from '../../model/lists.js';
import type { Reading } from '../../model/reading.js';
import type { SourceFile } from '../source-file.js';
import type { Markdown } from '../text/markdown.js';
import { within } from '../text/spans.js';
import { candidatesIn, type Candidate } from './candidates.js';

/** Documents that tools write beside a plan. Their check boxes and ids are a reviewer's, or restate the plan's. */
const SUPPORTING =
  /(^|\/)(checklists?|contracts|research)\/|(^|[/_-])(plan|research|quickstart|data-model|design|architecture|proposal|readme|agents|checklist|summary|report|retro|retrospective|review|analysis|validation|guide|runbook|template|constitution|brief|evidence|assessment|reflect)([._-][^/]*)?$/i;
const PLAN_FILE = /(^|\/)(tasks?|todo|spec|requirements)(?![a-z])[^/]*$/i;

const isSupporting = (path: string): boolean =>
  SUPPORTING.test(path) && !/(^|\/)(tasks?|spec)\.\w+$/i.test(path);

const isTask = ({ shape, isLikely, text }: Candidate): boolean =>
  shape === 'check box' && isLikely && /^[T\d]/.test(text);

const fold = (text: string): string => text.toLowerCase().replace(/[^\p{L}\d.]|\.(?!\d)/gu, '');
const foldId = (id: string): string =>
  fold(id.replace(/^User Story/, 'US').replace(/^(Task|Requirement|Story) /, ''));

/** Reports what the reader of a file made nothing of. `consulted` are the files whose ids it may be citing. */
export function reportSkipped(
  file: SourceFile,
  markdown: Markdown,
  format: string,
  consulted: readonly string[],
): void {
  const reading = file.reading();
  // The reader has said already that the file, or some of it, is beyond it.
  if (reading.findings.some(({ check }) => check === 'UNREAD_PATH')) return;
  const whole = reading.items.find(({ line }) => line === 1);
  const kind = whole && !markdown.listItems.some(({ line }) => line === 1) ? kindOf(whole.key) : undefined;
  // A decision or a note is kept whole, and has no parts to lose. Nor has a page without a status among the tickets.
  const isSpec = kind === 'spec' || /(^|\/)spec\.\w+$/i.test(file.path);
  if (
    !isSpec &&
    (isSupporting(file.path) || (kind && (kind !== 'ticket' || !whole?.status || reading.items.length > 1)))
  )
    return;

  const unread = unreadAmong(candidatesIn(markdown), markdown, reading);
  const cited = unread.some(({ id }) => id)
    ? idsIn(consulted.map((path) => file.consult(path).peek()))
    : undefined;
  const own = unread.filter((each) => isTask(each) || !each.id || !cited?.has(foldId(each.id)));
  if (!kind) return report(file, own, format);
  // What has no id of its own is kept in the body of the file's item. A ticket's boxes, though, may be its criteria.
  if (isSpec)
    return report(
      file,
      own.filter(({ id, isLikely }) => id ?? isLikely),
      format,
    );
  const boxes = own.filter(({ shape }) => shape === 'check box');
  report(
    file,
    boxes.map((box) => ({ ...box, isLikely: false })),
    format,
  );
}

/** Reports what looks like items in a file that a format left, though it lies in one of its folders. */
export function reportLeft(file: SourceFile, markdown: Markdown, format: string, inner: string): void {
  const unread = unreadAmong(candidatesIn(markdown), markdown, file.reading());
  if (/(^|\/)checklists?\//i.test(inner)) return;
  const found = isSupporting(inner)
    ? unread.filter((each) => isTask(each) && /^T\d{3}/.test(each.text))
    : unread.filter(({ shape, isLikely }) => isLikely || shape === 'check box');
  // One finding will do: the cause is the file's name or place.
  const first = found.find(({ isLikely }) => isLikely) ?? found[0];
  if (!first) return;
  const isLost = PLAN_FILE.test(inner) || found.some(isTask);
  const counts = [...groupBy(found, ({ shape }) => shape)].map(([shape, all]) => countOf(all.length, shape));
  file.report(
    isLost ? 'UNREAD_ITEM' : 'UNREAD_PATH',
    first.line,
    `${file.path} is not a file that ${format} has, so its ${listed(counts)} made no item, such as ${quoted(first)}.`,
    'Move them into a file that is read, or add this one to `exclude` in trk.yaml.',
  );
}

/** Leaves out those that were read, those within one that was, and those that only restate an item. */
function unreadAmong(candidates: readonly Candidate[], markdown: Markdown, reading: Reading): Candidate[] {
  if (candidates.length === 0) return [];
  const { items, links, findings } = reading;
  const itemLines = new Set(items.map(({ line }) => line));
  const sorted = items.toSorted((a, b) => a.line - b.line);
  const isRead = markdown.lines.map(() => false);
  for (const { line } of [...items, ...findings]) isRead[line - 1] = true;
  // A mention says nothing of what the line itself is.
  for (const { line, type } of links) if (type !== 'mentions') isRead[line - 1] = true;
  const names = new Set(
    [...items.map(({ key }) => key), ...links.flatMap(({ from, to }) => [from, to])].map((key) =>
      fold(key.replace(/^.*[:#/]/, '').replace(/^story-/, '')),
    ),
  );
  const titles = new Set(
    items
      .flatMap(({ title, fields }) => [title, ...Object.values(fields ?? {}).flat()])
      .flatMap((value) => (typeof value === 'string' ? fold(value) : [])),
  );
  const isTitle = (text: string): boolean => titles.has(fold(text.replace(/^[^:：]*[:：]/, '')));
  const isInPart = markdown.lines.map(() => false);
  for (const { line, end } of markdown.listItems) if (itemLines.has(line)) isInPart.fill(true, line, end);
  for (const { line, end, level, title } of markdown.sections) {
    // The item at line 1 is the whole file. A reader may keep only the name of a section, as of a proposed requirement.
    if (level > 1 && ((line > 1 && itemLines.has(line)) || (level > 2 && isTitle(title))))
      isInPart.fill(true, line, end);
  }

  let coveredTo = 0;
  return candidates.filter((each) => {
    const { line, end, id, text, shape } = each;
    if (isRead[line - 1] || (line <= coveredTo && !id)) return false;
    // Within an item, only a box with a task's id is more than a detail of that item.
    if (isInPart[line - 1] && !(isTask(each) && /^T-?\d/.test(text))) return false;
    // A heading over items that were read only groups them.
    if (shape === 'heading' && within(sorted, { line, end }).length > 0) return false;
    coveredTo = Math.max(coveredTo, end);
    return !(id ? names.has(foldId(id)) : isTitle(text));
  });
}

function idsIn(texts: readonly string[]): Set<string> {
  const id =
    /\b(?:[A-Z]{1,8}(?:[-_][A-Z]{1,12}){0,2}[-_]?|(?:Task|Requirement|(?:User )?Story) )\d{1,6}[a-z]?(?:\.\d{1,4}){0,3}/g;
  return new Set(texts.flatMap((text) => text.match(id) ?? []).map(foldId));
}

function report(file: SourceFile, unread: readonly Candidate[], format: string): void {
  for (const [shape, all] of groupBy(unread, (each) => each.shape)) {
    const likely = all.find(({ isLikely }) => isLikely);
    const first = likely ?? all[0];
    if (!first) continue;
    const lines = all.length > 1 ? ` (lines ${listed(all.map(({ line }) => String(line)))})` : '';
    file.report(
      likely ? 'UNREAD_ITEM' : 'UNREAD_PATH',
      first.line,
      `${countOf(all.length, shape)} in ${file.path} made no item${lines}, such as ${quoted(first)}.`,
      `If this is part of the plan, write it as ${format} does.`,
    );
  }
}

function countOf(count: number, shape: Candidate['shape']): string {
  const plurals = {
    'check box': 'check boxes',
    'list entry': 'list entries',
    heading: 'headings',
    'table row': 'table rows',
  };
  return counted(count, shape, plurals[shape]);
}

function quoted({ text }: Candidate): string {
  return `"${text.length > 60 ? `${text.slice(0, 60).toWellFormed()}…` : text}"`;
}
