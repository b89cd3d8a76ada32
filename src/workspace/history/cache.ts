// What has been read from git, by the ids of its objects, which never change. So history is read once, and after that
// only new commits are. A file that cannot be read or written is done without.
import { hash, randomUUID } from 'node:crypto';
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { readerSourceHash } from '../source-hash.js';

export interface HistoryCache {
  readonly wasEmpty: boolean;
  /** The values for some keys. `read` is given those that are not known, and answers them in order. */
  all<T>(keys: readonly string[], read: (unknown: string[]) => Promise<readonly T[]>): Promise<T[]>;
  one<T>(key: string, read: () => T): T;
  /** Keeps what was asked for since it was opened, and lets the rest go. */
  save(): void;
}

let last: { readonly root: string; readonly values: Map<string, unknown> } | undefined;

/** Without a folder, the cache lasts only as long as the process. */
export function openHistoryCache(root: string, folder: string | undefined): HistoryCache {
  const file = folder && join(folder, `${hash('sha256', root).slice(0, 32)}.v8`);
  const known = last?.root === root ? last.values : load(file);
  const used = new Map<string, unknown>();
  let hasGrown = false;
  const keep = (key: string, value: unknown): void => {
    hasGrown = true;
    known.set(key, value);
  };
  const use = <T>(key: string): T => used.set(key, known.get(key)).get(key) as T;
  return {
    wasEmpty: known.size === 0,
    async all(keys, read) {
      const unknown = [...new Set(keys)].filter((key) => !known.has(key));
      if (unknown.length > 0)
        (await read(unknown)).forEach((value, at) => keep(unknown[at] as string, value));
      return keys.map((key) => use(key));
    },
    one(key, read) {
      if (!known.has(key)) keep(key, read());
      return use(key);
    },
    save() {
      last = { root, values: used };
      if (file && hasGrown) store(file, used);
    },
  };
}

function load(file: string | undefined): Map<string, unknown> {
  try {
    const [readers, entries] = deserialize(readFileSync(file ?? '')) as [string, Map<string, unknown>];
    return readers === readerSourceHash() ? entries : new Map<string, unknown>();
  } catch {
    return new Map();
  }
}

function store(file: string, values: ReadonlyMap<string, unknown>): void {
  try {
    const aside = `${file}.${randomUUID()}`;
    mkdirSync(dirname(file), { recursive: true });
    writeFileSync(aside, serialize([readerSourceHash(), values]), { mode: 0o600 });
    renameSync(aside, file);
  } catch {
    // The next sync reads the history again.
  }
}
