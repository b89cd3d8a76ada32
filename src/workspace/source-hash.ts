import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

/** Stands for the code in some folders of trk's own source. */
export function sourceHash(...parts: string[]): string {
  const hash = createHash('sha256');
  for (const part of parts) {
    const folder = fileURLToPath(new URL(`../${part}`, import.meta.url));
    const names = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((name) =>
      /\.[jt]s$/.test(name),
    );
    for (const name of names.sort()) hash.update(readFileSync(join(folder, name)));
  }
  return hash.digest('hex');
}

let readerHash: string | undefined;

/**
 * Stands for the code that turns files into a graph. It is part of every fingerprint, so after an upgrade that
 * reads anything differently, every file is read again.
 */
export function readerSourceHash(): string {
  return (readerHash ??= sourceHash('model', 'readers', 'core/editing', 'workspace/history'));
}
