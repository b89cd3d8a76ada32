import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { entryOf } from '../model/lists.js';

/** The folders whose hashes the build works out, so that no command has to. */
export const HASHED_FOLDERS = [
  'api',
  'core',
  'core/editing',
  'features',
  'model',
  'readers',
  'workspace/history',
] as const;

declare const BUILT_HASHES: Readonly<Record<string, string>> | undefined;

const hashes = new Map(typeof BUILT_HASHES === 'undefined' ? [] : Object.entries(BUILT_HASHES));

/** Stands for the code in some folders of trk's own source. */
export function sourceHash(...parts: (typeof HASHED_FOLDERS)[number][]): string {
  return parts.map((part) => entryOf(hashes, part, () => hashOfFolder(part))).join();
}

function hashOfFolder(part: string): string {
  const hash = createHash('sha256');
  const folder = fileURLToPath(new URL(`../${part}`, import.meta.url));
  const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /(?<!\.d)\.[jt]s$/.test(name),
  );
  for (const name of names.sort()) hash.update(readFileSync(join(folder, name)));
  return hash.digest('hex');
}

/**
 * Stands for the code that turns files into a graph. It is part of every fingerprint, so after an upgrade that
 * reads anything differently, every file is read again.
 */
export function readerSourceHash(): string {
  return sourceHash('model', 'readers', 'core/editing', 'workspace/history');
}
