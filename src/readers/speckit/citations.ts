// Infers links from ids such as FR-001 in comments and test names. Every feature has an FR-001, so an id counts only
// where it is certain which feature is meant.
import { entryOf, unique } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import { sourceFilesAt } from '../code/named-files.js';
import type { Listing, MarkerReader } from '../format.js';

export interface FeatureFile {
  readonly path: string;
  readonly root: string;
  readonly feature: string;
  readonly isSpec: boolean;
}

const CITED = /(?<![A-Za-z\d])(N?FR)[-_]?(\d{2,4}[a-z]?)(?![A-Za-z\d])/gi;
/** A line that says that something is still to do, or that only gives an example. */
const NOT_DONE = /\b(todo|fixme|not (yet )?implemented|future|deferred|out of scope|e\.g\.)/i;

function idsIn(text: string): string[] {
  return Array.from(
    text.matchAll(CITED),
    ([, prefix = '', number = '']) => `${prefix.toUpperCase()}-${number.toLowerCase()}`,
  );
}

export function citationReader(listing: Listing, files: readonly FeatureFile[]): MarkerReader {
  const definers = new Map<string, string[]>();
  const namers = new Map<string, Set<string>>();
  for (const { path, root, feature, isSpec } of files) {
    const text = listing.setting(path) ?? '';
    if (isSpec) {
      const leads = text.match(/^[-*+#|\s]*N?FR-\w+/gm) ?? [];
      for (const id of unique(leads.flatMap(idsIn)))
        entryOf(definers, id, (): string[] => []).push(root + feature);
    } else {
      for (const named of sourceFilesAt(listing, root).namedIn(text))
        entryOf(namers, named.path, () => new Set<string>()).add(root + feature);
    }
  }
  const features = unique([...definers.values()].flat());
  const digest = digestOf(JSON.stringify([...definers]));
  return {
    contextOf: (path) => digest + [...(namers.get(path) ?? [])].join(),
    read(file, key, type) {
      const text = file.peek();
      if (text.search(CITED) < 0) return;
      const mentioned = features.filter((feature) =>
        text.includes(feature.slice(feature.lastIndexOf('/') + 1)),
      );
      const near = unique([...mentioned, ...(namers.get(file.path) ?? [])]);
      text.split('\n').forEach((line, at) => {
        // A marker has said it already.
        for (const id of NOT_DONE.test(line) || line.includes('[[') ? [] : idsIn(line)) {
          const [feature, another] = (definers.get(id) ?? []).filter(
            (each) => near.length === 0 || near.includes(each),
          );
          if (feature && !another)
            file.link(key, type, `requirement:${feature}#${id}`, at + 1, { inferred: true });
        }
      });
    },
  };
}
