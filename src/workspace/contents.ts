import { createHash } from 'node:crypto';
import { closeSync, openSync, readFileSync, readSync, statSync } from 'node:fs';
import { FILE_LIMITS } from '../model/limits.js';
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
  return {
    bytes: (path) =>
      reading(path, (onDisk) => {
        if (statSync(onDisk).size > MAX_FILE_BYTES)
          throw new Unreadable(`it is over ${MAX_FILE_BYTES >> 20} MiB`);
        const bytes = readFileSync(onDisk);
        // The file may have changed since it was hashed. Its fingerprint has to be that of what was read.
        hashes.set(path, createHash('sha256').update(bytes).digest('hex'));
        return bytes;
      }),
    sha256(path) {
      const hash = hashes.get(path) ?? reading(path, hashOfFile);
      hashes.set(path, hash);
      return hash;
    },
  };
}

function hashOfFile(onDisk: string): string {
  const hash = createHash('sha256');
  const file = openSync(onDisk, 'r');
  try {
    for (let length; (length = readSync(file, chunk)) > 0;) hash.update(chunk.subarray(0, length));
  } finally {
    closeSync(file);
  }
  return hash.digest('hex');
}
