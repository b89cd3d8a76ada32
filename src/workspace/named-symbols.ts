// A source file is parsed when another file names one of its symbols. That other file may not be read again in the same
// sync, so its fingerprint carries the paths that it names, after a tab each.
import { filePatternIn } from '../model/file-patterns.js';
import { nameOf } from '../model/keys.js';
import type { JobResult } from '../readers/formats.js';

export function withNamedFiles(
  fingerprint: string,
  { path, links, renames }: JobResult,
  followsRenames = false,
): string {
  const named = links.flatMap(({ from, symbol }) => (symbol ? (filePatternIn(from) ?? nameOf(from)) : []));
  // The file that names a symbol knows it by its old path, which only history can follow.
  if (followsRenames) named.push(...(renames ?? []).map(({ to }) => to));
  return [fingerprint, ...new Set(named.filter((each) => each !== path))].join('\t');
}

export function ownFingerprint(fingerprint: string | undefined): string | undefined {
  return fingerprint?.includes('\t') ? fingerprint.slice(0, fingerprint.indexOf('\t')) : fingerprint;
}

/** For each file that names symbols, the source files that they are in. */
export function namedFilesIn(fingerprints: Iterable<readonly [string, string]>): Map<string, string[]> {
  const named = new Map<string, string[]>();
  for (const [path, fingerprint] of fingerprints)
    if (fingerprint.includes('\t')) named.set(path, fingerprint.split('\t').slice(1));
  return named;
}
