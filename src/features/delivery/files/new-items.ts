// Where a new item goes, and what it is called.
import { posix } from 'node:path';
import { invalid, type TrkError } from '../../../model/errors.js';
import type { FileWrite } from '../../../model/file-write.js';
import type { JsonObject } from '../../../model/json.js';
import { newKeelId, nextInSeries } from '../ids.js';
import { oneLine } from '../markdown.js';
import type { LifecycleKind } from '../stages.js';
import { adrFile, decisionsIn, keelAdrFile } from './adrs.js';
import { boardAround } from './moves.js';
import type { RepositoryFiles } from './repository.js';
import { bearingFiles, epicFiles, reflectionFile, storyFile, ticketFile, voyageFiles } from './scaffolds.js';

export interface ExistingItem {
  readonly key: string;
  readonly name: string;
  readonly title: string;
  readonly stage: string | null;
  readonly source: { readonly path: string } | null;
}

export interface NewItemRequest {
  readonly kind: LifecycleKind;
  /** The parent's, unless given. */
  readonly title?: string;
  readonly type?: string;
  readonly goal?: string;
  readonly problem?: string;
  /** The epic of a voyage, or the voyage of a story. */
  readonly parent?: ExistingItem;
  /** The items of the same kind. */
  readonly others: readonly (Pick<ExistingItem, 'name' | 'source'> & { readonly fields: JsonObject })[];
  /** The names of the parent's requirements that no criterion cites. */
  readonly uncited: readonly string[];
  readonly now: number;
}

export interface NewItemFiles {
  readonly name: string;
  readonly writes: readonly FileWrite[];
}

export function noBoard(): TrkError {
  return invalid('This needs a Keel board. Start one with `trk init --keel`.');
}

export function newItemFiles(files: RepositoryFiles, request: NewItemRequest): NewItemFiles {
  const { kind, parent, others, now, type = 'feat' } = request;
  const title = oneLine(request.title ?? parent?.title ?? '');
  if (title === '' || /\p{Cc}/u.test(title)) throw invalid('Give a title, with no control characters in it.');
  const has = (folder: string): boolean => files.paths.some((path) => path.startsWith(`${folder}/`));
  const board = files.config.paths.keel.find(has);
  if (parent && !parent.source?.path.startsWith(`${board}/`))
    throw invalid(`${parent.key} is not on this repository's Keel board.`);

  if (kind === 'adr' && (board === undefined || (!has(`${board}/adrs`) && decisionsIn(files).isInUse))) {
    const { name, write } = adrFile(files, title, now);
    return { name, writes: [write] };
  }
  if (board !== undefined) return keelItemFiles(board, { ...request, title, type });
  if (kind !== 'ticket') throw noBoard();
  const id = nextInSeries(
    others.map(({ name }) => name),
    'T-001',
  );
  return {
    name: id,
    writes: [ticketFile(files.config.paths.tickets[0] ?? 'docs/tickets', { id, title, now }, type)],
  };
}

function keelItemFiles(
  board: string,
  request: NewItemRequest & { title: string; type: string },
): NewItemFiles {
  const { kind, parent, title, type, now } = request;
  if (kind === 'ticket' && parent?.stage === 'done')
    throw invalid(`${parent.key} is done. Put new work in a new voyage.`);
  const folder = posix.dirname(parent?.source?.path ?? '');
  const scope =
    kind === 'ticket' && parent ? `${posix.basename(posix.join(folder, '../..'))}/${parent.name}` : undefined;
  const indexes = request.others
    .filter(({ fields }) => kind !== 'ticket' || fields.scope === scope)
    .filter(({ source }) => kind !== 'voyage' || source?.path.startsWith(`${folder}/`))
    .map(({ fields }) => Number(fields.index) || 0);
  const entity = { board, id: newKeelId(now), title, now, index: Math.max(indexes.length, ...indexes) + 1 };
  const rows = request.uncited.map((name) => name.replace(/^.*#/s, ''));
  const writes = {
    adr: () => [keelAdrFile(entity)],
    bearing: () => bearingFiles(entity),
    epic: () => epicFiles(entity, request),
    voyage: () => voyageFiles(entity, { id: parent?.name ?? '', folder }, request.goal),
    ticket: () => [storyFile(entity, { type, scope, rows })],
  };
  return { name: entity.id, writes: writes[kind]() };
}

export function newReflection(
  files: RepositoryFiles,
  story: ExistingItem,
  note: string | undefined,
  now: number,
): FileWrite {
  if (!story.source || boardAround(files.config, story.source.path) === undefined)
    throw invalid(`${story.key} is not a Keel story, so it needs no reflection.`);
  if (story.stage === 'icebox' || story.stage === 'backlog')
    throw invalid(`${story.key} has not been started, so there is nothing to reflect on.`);
  return reflectionFile(posix.dirname(story.source.path), story.title, note, now);
}
