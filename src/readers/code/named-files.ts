import { digestOf } from '../../model/meaning.js';
import { repositoryPath } from '../config.js';
import type { Listing } from '../format.js';
import { sourceKinds, type SourceKind } from './format.js';

export interface NamedFile {
  readonly kind: SourceKind;
  readonly key: string;
}

/** The source files that plans may name. A plan names many that are yet to come or long gone, and those make no link. */
export interface SourceFiles {
  /** For the context of a job that asks. */
  readonly digest: string;
  /** `path` is relative to the root, or else to the repository. */
  at(path: string): NamedFile[];
  /** Those whose paths stand in some prose: bare or quoted, perhaps with a line number. */
  namedIn(text: string): NamedFile[];
}

export function sourceFilesAt({ paths, config }: Listing, root: string): SourceFiles {
  const kindAt = sourceKinds(config);
  const kinds = new Map(
    paths.flatMap((path) => (kindAt(path) ? [[path, kindAt(path) as SourceKind] as const] : [])),
  );
  const at = (written: string): NamedFile[] => {
    const path = [root, ''].map((base) => repositoryPath(base + written)).find((each) => kinds.has(each));
    const kind = kinds.get(path ?? '');
    return kind ? [{ kind, key: `${kind}:${path}` }] : [];
  };
  // Brackets may surround a path, or be part of it, as in `app/(shop)/[id]/page.tsx`.
  const inWord = (word: string): NamedFile[] => {
    const path = word.replace(/[:#]L?\d.*$/, '').replace(/[.:!?)\]*]+$/, '');
    return (
      [path, path.replace(/^[([*]+/, ''), path.slice(path.lastIndexOf('](') + 2)]
        .map(at)
        .find(({ length }) => length > 0) ?? []
    );
  };
  return {
    digest: digestOf([...kinds.keys()].join('\n')),
    at,
    namedIn: (text) =>
      text
        .split(/[\s`"',;<>]+/)
        .filter((word) => word.length < 500 && /[./]/.test(word))
        .flatMap(inWord),
  };
}
