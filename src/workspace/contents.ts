import { createHash, hash } from 'node:crypto';
import { closeSync, openSync, readSync } from 'node:fs';
import { FILE_LIMITS } from '../model/limits.js';
import { entryOf } from '../model/lists.js';
import type { Contents } from '../readers/source-file.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { causeOf } from './walk.js';

/** The largest file that is parsed. Evidence is only hashed, and may be of any size. */
const MAX_FILE_BYTES = FILE_LIMITS.fileBytes.value;

const chunk = Buffer.allocUnsafe(1 << 18);

/** The files of a tree. `hashes` is filled as they are hashed, and may come filled from an earlier sync. */
export function contentsOf(files: ReadonlyMap<string, string>, hashes: Map<string, string>): Contents {
  const reading = <T>(path: string, read: (onDisk: string) => T): T => {
    try {
      return read(files.get(path) ?? '');
    } catch (error) {
      throw error instanceof Unreadable ? error : new Unreadable(causeOf(error));
    }
  };
  // A reader asks for its file several times over.
  let last: { readonly path: string; readonly bytes: Buffer } | undefined;
  return {
    bytes(path) {
      if (last?.path === path) return last.bytes;
      last = { path, bytes: reading(path, bytesOfFile) };
      // The file may have changed since it was hashed. Its fingerprint has to be that of what was read.
      hashes.set(path, hash('sha256', last.bytes));
      return last.bytes;
    },
    sha256: (path) => entryOf(hashes, path, () => reading(path, hashOfFile)),
  };
}

/** `take` must be done with a piece when it returns. */
function inPieces(onDisk: string, take: (piece: Buffer) => void): void {
  const file = openSync(onDisk, 'r');
  try {
    for (let length; (length = readSync(file, chunk)) > 0;) take(chunk.subarray(0, length));
  } finally {
    closeSync(file);
  }
}

function bytesOfFile(onDisk: string): Buffer {
  const pieces: Buffer[] = [];
  let size = 0;
  inPieces(onDisk, (piece) => {
    if ((size += piece.length) > MAX_FILE_BYTES)
      throw new Unreadable(`it is over ${MAX_FILE_BYTES >> 20} MiB`);
    pieces.push(Buffer.from(piece));
  });
  return pieces.length === 1 ? (pieces[0] as Buffer) : Buffer.concat(pieces);
}

function hashOfFile(onDisk: string): string {
  const digest = createHash('sha256');
  inPieces(onDisk, (piece) => digest.update(piece));
  return digest.digest('hex');
}

/** The hash of a file, or else why it cannot be read. */
export function hashIn(contents: Contents, path: string): string {
  try {
    return contents.sha256(path);
  } catch (error) {
    return (error as Unreadable).message;
  }
}
