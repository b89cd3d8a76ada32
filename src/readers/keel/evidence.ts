import type { JsonObject } from '../../model/json.js';
import type { Job } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { describe, type Located } from '../text/properties.js';
import { decode } from '../text/decode.js';
import { parseYaml } from '../text/yaml.js';
import { consulting, Unreadable } from '../text/unreadable.js';

export function evidenceKey(story: string, name: string): string {
  return `evidence:${story}/${name}`;
}

export interface EvidenceFile {
  readonly path: string;
  /** Its path within the EVIDENCE folder. */
  readonly name: string;
}

export function evidenceJobs(
  story: string,
  evidence: readonly EvidenceFile[],
  manifest: string | undefined,
): Job[] {
  const [paths, names] = [evidence.map(({ path }) => path), evidence.map(({ name }) => name)];
  const manifests = manifest === undefined ? [] : [manifest];
  return [
    ...manifests.map((path): Job => ({
      path,
      consults: paths,
      read: (file) => readManifest(file, story, names),
    })),
    ...evidence.map(({ path, name }): Job => ({
      path,
      consults: manifests,
      read: (file) => readEvidence(file, story, name, manifest),
    })),
  ];
}

/** An evidence file's hash is set beside the one that the manifest recorded. */
function readEvidence(file: SourceFile, story: string, name: string, manifest: string | undefined): void {
  const recorded =
    manifest === undefined ? undefined : consulting(manifest, () => hashesIn(file.consult(manifest)));
  const fields = { ...outcomeIn(file), sha256: file.sha256(), recorded_sha256: recorded?.get(name)?.text };
  file.item({ key: evidenceKey(story, name), title: name, line: 1, fields });
}

const LONGEST_HEADER = 1 << 16;

/** What `trk verify run` wrote at the head of a log. Any other evidence states no outcome. */
function outcomeIn(file: SourceFile): JsonObject {
  if (!/\.log$/i.test(file.path)) return {};
  try {
    const bytes = file.bytes().subarray(0, LONGEST_HEADER);
    // What follows the header is a command's output, which need not be text.
    const end = bytes.indexOf('\n---');
    const [, header] = /^---\n([^]*)/.exec(decode(bytes.subarray(0, Math.max(end, 0))).text) ?? [];
    if (!header || !/^result: (passed|failed)$/m.test(header)) return {};
    const properties = file.properties(parseYaml(header));
    return {
      passed: properties.text('result') === 'passed',
      command: properties.text('command') ?? properties.text('mode') ?? null,
    };
  } catch (error) {
    if (error instanceof Unreadable) return {};
    throw error;
  }
}

/** Evidence that the manifest lists but that is gone is still an item, so that what it proved now fails. */
function readManifest(file: SourceFile, story: string, present: readonly string[]): void {
  const missing = hashesIn(file);
  for (const name of present) missing.delete(name);
  for (const [name, { text, line }] of missing) {
    file.item({ key: evidenceKey(story, name), title: name, line, fields: { recorded_sha256: text } });
  }
}

/** The recorded hashes, by the name of the file within EVIDENCE. */
export function hashesIn(manifest: SourceFile): Map<string, Located> {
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
