import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { z } from 'zod';
import { invalid, systemCodeOf } from '../../model/errors.js';
import { USER_TREE } from '../../readers/kb/trees.js';
import { causeOf } from '../walk.js';
import { pathInside } from '../write-files.js';

/** Says which files are the framework's, and what each held when it was installed. */
export const MANIFEST = `${USER_TREE}/.framework.json`;

const Manifest = z.object({ files: z.record(z.string(), z.string()) });

/** The digest of each installed file, by path. Undefined when nothing was ever installed. */
export function readManifest(root: string): Map<string, string> | undefined {
  const bytes = contentAt(root, MANIFEST);
  if (!bytes) return undefined;
  try {
    return new Map(Object.entries(Manifest.parse(JSON.parse(new TextDecoder().decode(bytes))).files));
  } catch {
    throw invalid(`${MANIFEST} is damaged, so nothing was written. Restore it from version control.`);
  }
}

export function manifestText(digests: ReadonlyMap<string, string>): string {
  const files = Object.fromEntries([...digests].sort(([a], [b]) => (a < b ? -1 : 1)));
  return `${JSON.stringify({ files }, null, 2)}\n`;
}

/** Line ends do not count, since git may change them on checkout. */
export function digestOf(content: string | Buffer): string {
  const bytes = Buffer.from(content).toString('latin1').replaceAll('\r\n', '\n');
  return createHash('sha256').update(bytes, 'latin1').digest('hex');
}

export function contentAt(root: string, path: string): Buffer | undefined {
  const place = pathInside(root, path);
  try {
    return readFileSync(place);
  } catch (error) {
    if (systemCodeOf(error) === 'ENOENT') return undefined;
    throw invalid(`${path} cannot be read, so nothing was written: ${causeOf(error)}.`);
  }
}
