// What a lifecycle action does to files. The API has judged the action; this only writes it down.
import { posix } from 'node:path';
import { invalid } from '../../../model/errors.js';
import { liesIn } from '../../../model/file-patterns.js';
import type { FileWrite } from '../../../model/file-write.js';
import type { Config } from '../../../readers/config.js';
import { KEEL_ID } from '../../../readers/keel/front-matter.js';
import { reflectedUnits } from '../../../readers/keel/units.js';
import { textOf } from '../../../readers/text/spans.js';
import { timestampOf } from '../hierarchy.js';
import { newKeelId } from '../ids.js';
import { inlineText } from '../markdown.js';
import { AWAITING } from '../stages.js';
import { addSuperseded, changeAdr, type AdrChange } from './adrs.js';
import { DocumentEdit } from './document-edit.js';
import { type RepositoryFiles } from './repository.js';
import { assessmentFile, epicFiles, frontMatter, page, surveyFile } from './scaffolds.js';

export interface FileMove {
  readonly kind: string;
  readonly name: string;
  readonly title: string;
  readonly path: string;
  readonly to: string;
  readonly fields: Readonly<Record<string, string>>;
}

export interface Circumstances extends Pick<AdrChange, 'successor'> {
  readonly reason?: string;
  /** Writes that are part of the same change. An edit of one of their files starts from them. */
  readonly pending: readonly FileWrite[];
  readonly now: number;
}

/** The folder of the Keel board that a path lies in, as the path spells it. */
export function boardAround({ paths }: Config, path: string): string | undefined {
  const board = paths.keel.find((each) => liesIn(path.toLowerCase(), each.toLowerCase()));
  return board === undefined ? undefined : path.slice(0, board.length);
}

/** In trk's own layout `rejected` means given up, so a ticket that is sent back is `reopened`. */
const TICKET_STATUSES: Record<string, string> = {
  backlog: 'todo',
  'in-progress': 'in progress',
  [AWAITING]: 'in review',
  rejected: 'reopened',
};

export function writesFor(
  files: RepositoryFiles,
  move: FileMove,
  { reason, successor, pending, now }: Circumstances,
): FileWrite[] {
  const { config } = files;
  const { kind, path, to, fields } = move;
  const board = boardAround(config, path);
  // An epic's status follows from its voyages, and is not written anywhere.
  if (kind === 'epic' && board !== undefined) return [];
  const edit = new DocumentEdit(files, path, pending.find((write) => write.path === path)?.content);
  if (kind === 'adr') {
    changeAdr(edit, { status: to, fields, successor }, board !== undefined);
    const both = board !== undefined && successor?.path && boardAround(config, successor.path) !== undefined;
    return [
      edit.write(),
      ...(both ? [addSuperseded(new DocumentEdit(files, successor.path), move.name).write()] : []),
    ];
  }
  if (board === undefined) checkNative(config, move);
  edit.set('status', board === undefined ? (TICKET_STATUSES[to] ?? to) : to);
  for (const [name, value] of Object.entries(fields)) edit.set(name, value);
  if (kind === 'ticket' && to === 'rejected')
    edit.append(`## Rejected on ${timestampOf(now).slice(0, 10)}\n\n${inlineText(reason ?? '')}`);
  return [edit.write(), ...(board === undefined ? [] : accompanying(files, board, move, edit, now))];
}

export function checkNative(config: Config, { kind, path }: Pick<FileMove, 'kind' | 'path'>): void {
  if (
    kind === 'ticket' &&
    config.paths.tickets.some((place) => liesIn(path.toLowerCase(), place.toLowerCase()))
  )
    return;
  throw invalid(
    `${path} is in another tool's format, which trk reads but does not write. Change it with that tool.`,
  );
}

function accompanying(
  files: RepositoryFiles,
  board: string,
  move: FileMove,
  edit: DocumentEdit,
  now: number,
): FileWrite[] {
  const { kind, to, name, title } = move;
  const folder = posix.dirname(move.path);
  const lacks = (...names: string[]): boolean => names.every((each) => !files.bytesOf(`${folder}/${each}`));
  if (kind === 'ticket' && to === 'done' && !lacks('REFLECT.md'))
    return promotions(files, board, move, edit, now);
  if (kind !== 'bearing') return [];
  if (to === 'evaluating' && lacks('SURVEY.md', 'EVIDENCE.md')) return [surveyFile(folder, title)];
  if (to === 'ready' && lacks('ASSESSMENT.md')) return [assessmentFile(folder, title)];
  return to === 'laid' ? epicFiles({ board, id: name, title, now }, { bearing: name }) : [];
}

/** Moves each unit of a reflection into the catalogue, and leaves a link in its place. */
function promotions(
  files: RepositoryFiles,
  board: string,
  story: FileMove,
  readme: DocumentEdit,
  now: number,
): FileWrite[] {
  const path = `${posix.dirname(story.path)}/REFLECT.md`;
  const reflection = new DocumentEdit(files, path);
  const { markdown } = reflection;
  const { frontMatter: stated } = readme.markdown;
  const scope =
    stated.type === 'map' ? stated.entries.find(({ name }) => name === 'scope')?.value : undefined;
  const head = frontMatter({
    source_type: 'Story',
    source: path.slice(board.length + 1),
    scope: scope?.type === 'text' ? scope.text : undefined,
    source_story_id: story.name,
    created_at: timestampOf(now),
  });
  const taken = new Set<string>();
  // From the end, so that the lines of the earlier units stay where they are.
  const units = reflectedUnits(markdown)
    .reverse()
    .map(({ id: written, title, section }) => {
      let id = written;
      while (!KEEL_ID.test(id) || taken.has(id) || files.bytesOf(`${board}/knowledge/${id}.md`))
        id = newKeelId(now);
      taken.add(id);
      const body = textOf(markdown, [{ line: section.bodyLine, end: section.end }]) ?? '';
      reflection.replace(
        section,
        `- [${id}](../../knowledge/${id}.md) ${inlineText(title)}${section.end < markdown.body.end ? '\n' : ''}`,
      );
      return page(
        `${board}/knowledge/${id}.md`,
        head,
        (markdown.lines[section.line - 1] ?? '').replace(written, id),
        body,
      );
    });
  return units.length > 0 ? [reflection.write(), ...units] : [];
}
