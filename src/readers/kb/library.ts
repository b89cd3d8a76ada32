import { posix } from 'node:path';
import { foldersAbove } from '../../model/file-patterns.js';
import { entryOf } from '../../model/lists.js';
import { adrNameOf } from '../adr/names.js';
import { Document } from '../document.js';
import type { Job } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { Unreadable } from '../text/unreadable.js';
import { isNote, treeOf, USER_TREE } from './trees.js';
import { demandsOf, typeNameOf, type Demands } from './types.js';

/** What the reader of one note may ask about the repository's other files. */
export interface Library {
  has(path: string): boolean;
  /** The file that a link to a path leads to: that file, or a folder's index page. */
  fileAt(path: string): string | undefined;
  /** A file whose presence shows that a path is there. */
  witnessOf(path: string): string | undefined;
  /** The key of the item that a file is. Undefined for a file that is none. */
  keyAt(reader: SourceFile, path: string): string | undefined;
  demandsAt(reader: SourceFile, path: string): Demands;
}

/** `foreignJob` gives the job of a file that another format reads. */
export function libraryOf(paths: readonly string[], foreignJob: (path: string) => Job | undefined): Library {
  const files = new Set(paths);
  const firstIn = new Map<string, string>();
  for (const path of paths) {
    for (const folder of foldersAbove(path)) if (!firstIn.has(folder)) firstIn.set(folder, path);
  }
  const keys = new Map<string, { key: string | undefined }>();
  const demands = new Map<string, Demands>();
  const fileAt = (path: string): string | undefined =>
    [path, `${path}/README.md`, `${path}/index.md`].find((each) => files.has(each));
  return {
    has: (path) => files.has(path),
    fileAt,
    witnessOf: (path) => fileAt(path) ?? firstIn.get(path),
    keyAt: (reader, path) =>
      entryOf(keys, path, () => ({ key: keyIn(reader.consult(path), foreignJob(path)) })).key,
    demandsAt: (reader, path) => entryOf(demands, path, () => demandsOf(reader.consult(path))),
  };
}

const ADR_FOLDERS = [`${USER_TREE}/reference/adr`, `${USER_TREE}/notes/adr`];

/** A note is known by its path, and an ADR by its number. The framework's decisions are not the project's. */
export function noteKeyOf(path: string, type: string): string {
  if (type !== 'adr' || treeOf(path) !== 'user') return `note:${path}`;
  const folder = posix.dirname(path);
  return `adr:${adrNameOf(posix.relative(ADR_FOLDERS.includes(folder) ? folder : USER_TREE, path))}`;
}

/** The likeliest key of a note that is missing or cannot be read. */
export function presumedKeyOf(path: string): string | undefined {
  return treeOf(path) && isNote(path) ? `note:${path}` : undefined;
}

function keyIn(file: SourceFile, job: Job | undefined): string | undefined {
  const { path } = file;
  try {
    if (job) {
      job.read(file);
      return file.reading().items.find(({ line }) => line === 1)?.key;
    }
    return presumedKeyOf(path) && noteKeyOf(path, typeNameOf(new Document(file).properties.text('type')));
  } catch (error) {
    if (!(error instanceof Unreadable)) throw error;
    // It keeps the item that it had, so links should go on leading there.
    return !job && ADR_FOLDERS.includes(posix.dirname(path)) ? noteKeyOf(path, 'adr') : presumedKeyOf(path);
  }
}
