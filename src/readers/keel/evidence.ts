import type { SourceFile } from '../source-file.js';
import { describe, type Located } from '../text/properties.js';
import { consulting, Unreadable } from '../text/unreadable.js';

export function evidenceKey(story: string, name: string): string {
  return `evidence:${story}/${name}`;
}

/** An evidence file is read only for its hash, which is set beside the one that the manifest recorded. */
export function readEvidence(
  file: SourceFile,
  story: string,
  name: string,
  manifest: string | undefined,
): void {
  const recorded =
    manifest === undefined ? undefined : consulting(manifest, () => hashesIn(file.consult(manifest)));
  const fields = { sha256: file.sha256(), recorded_sha256: recorded?.get(name)?.text };
  file.item({ key: evidenceKey(story, name), title: name, line: 1, fields });
}

/** Evidence that the manifest lists but that is gone is still an item, so that what it proved now fails. */
export function readManifest(file: SourceFile, story: string, present: readonly string[]): void {
  const missing = hashesIn(file);
  for (const name of present) missing.delete(name);
  for (const [name, { text, line }] of missing) {
    file.item({ key: evidenceKey(story, name), title: name, line, fields: { recorded_sha256: text } });
  }
}

/** The recorded hashes, by the name of the file within EVIDENCE. */
function hashesIn(manifest: SourceFile): Map<string, Located> {
  const entries = manifest.properties(manifest.yaml()).entries('evidence');
  return new Map(
    entries.map(({ name, value, line }) => {
      if (value.type !== 'text' || !/^[0-9a-f]{64}$/i.test(value.text)) {
        throw new Unreadable(`${name} should have a SHA-256 hash, but has ${describe(value)}`, line);
      }
      return [
        name.replaceAll('\\', '/').replace(/^EVIDENCE\//i, ''),
        { text: value.text.toLowerCase(), line },
      ];
    }),
  );
}
