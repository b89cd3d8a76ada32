// Infers links from the source files that a task names. Every format's tasks go through `linkNamedFiles`.
import { posix } from 'node:path';
import { FILE_PREFIX } from '../../model/file-patterns.js';
import { entryOf, groupBy } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import { repositoryPath } from '../config.js';
import type { Listing } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { PROVES, sourceKinds, type SourceKind } from './source-kinds.js';

export interface NamedFile {
  readonly kind: SourceKind;
  readonly path: string;
  /** False for a path that no file has, nor any file of that name in another folder. */
  readonly exists: boolean;
}

/** The source files that plans may name. */
export interface SourceFiles {
  /** For the context of a job that asks. */
  readonly digest: string;
  /** Those whose paths, or the unique endings of whose paths, stand in some prose: bare or quoted, perhaps with a line. */
  namedIn(text: string): NamedFile[];
}

/** A line that removes a file, or gives an example, does not say that the file holds the work. */
const NOT_BUILT =
  /\b(delet|remov|drop|deprecat|renam|mov(e|ed|ing)\b|replac|instead of|e\.g\.|such as|if (needed|present|it exists)|optional|or\b)|削除|删除/i;
/** A line that only points at a file to read or imitate. */
const POINTER =
  /^[^\p{L}]*(see|read|review|study|inspect|examine|understand|investigate|look at|compare|follow|reference)\b/iu;

/** A task that only checks something builds no code, though a test that it names may be its work. */
const CHECKING = /^[^\p{L}]*(\[\w+\][^\p{L}]*)*(verify|check|confirm|audit|run|ensure|validate that)\b/iu;

const indexes = new WeakMap<readonly string[], ReturnType<typeof indexOf>>();

function indexOf({ paths, foreign = [], config }: Listing) {
  const kindAt = sourceKinds(config);
  const sources = paths.filter((path) => kindAt(path));
  return {
    kindAt,
    byName: groupBy(sources, (path) => posix.basename(path)),
    stems: new Set([...paths, ...foreign].map((path) => posix.parse(path).name.toLowerCase())),
    digest: digestOf([...paths, ...foreign].join('\n')),
  };
}

/** A path is taken from `root`, which ends with a slash unless it is the top, and else from the top. */
export function sourceFilesAt(listing: Listing, root: string): SourceFiles {
  const { kindAt, byName, stems, digest } = entryOf(indexes, listing.paths, () => indexOf(listing));
  const existing = (written: string): NamedFile | undefined => {
    const ending = repositoryPath(written).replace(/^(\.\.\/|@\/|~\/)+/, '');
    const namesakes = byName.get(posix.basename(ending)) ?? [];
    const exact = [root + ending, ending].find((path) => namesakes.includes(path));
    const longer = namesakes.filter((path) => path.startsWith(root) && path.endsWith(`/${ending}`));
    // A path may also start above the repository, as an absolute one does.
    const shorter = namesakes.filter((path) => path.includes('/') && ending.endsWith(`/${path}`));
    // Node.js and its like are not files, and many a folder is yet to get its own index or main.
    const isVague =
      !ending.includes('/') && /^([A-Z]\w+\.js|(index|main|mod|lib|__init__|types|utils)\.\w+)$/.test(ending);
    const [path, another] = exact ? [exact] : isVague ? [] : longer.length > 0 ? longer : shorter;
    return path === undefined || another !== undefined
      ? undefined
      : { kind: kindAt(path) as SourceKind, path, exists: true };
  };
  const absent = (written: string): NamedFile | undefined => {
    const path = repositoryPath(root + written);
    const kind =
      /^[\w@.-]+(\/[\w@.-]+)+$/.test(written) &&
      !/^\.|\.\.|^\w+\.\w+\/|(^|\/)(dist|build|node_modules)\//.test(written) &&
      kindAt(path);
    return kind && !stems.has(posix.parse(path).name.toLowerCase())
      ? { kind, path, exists: false }
      : undefined;
  };
  // Brackets may surround a path, or be part of it, as in `app/(shop)/[id]/page.tsx`.
  const inWord = (word: string): NamedFile | [] => {
    const path = word.replace(/::.*|[:#]L?\d.*$/, '').replace(/[.:!?)\]*]+$/, '');
    const forms = [path, path.replace(/^[([*]+/, ''), path.slice(path.lastIndexOf('](') + 2)];
    return forms.map(existing).find(Boolean) ?? absent(forms[1] ?? '') ?? [];
  };
  return {
    digest,
    namedIn: (text) =>
      text
        .split(
          /[\s`"',;<>|、。，（）「」：]+|(?<=\.\w{1,4})(?=[\p{sc=Han}\p{sc=Hira}\p{sc=Kana}\p{sc=Hang}])/u,
        )
        .filter((word) => word.length < 500 && /\.[A-Za-z]/.test(word) && !word.includes('://'))
        .flatMap(inWord),
  };
}

export interface Work {
  /** The key of the ticket or criterion. */
  readonly key: string;
  readonly line: number;
  /** Whether it is done, and its text is a promise to make the files. One that is missing is then looked for in history. */
  readonly promisesFiles?: boolean;
}

/** Links a piece of work to each source file that a text names. `text` starts at the work's line. */
export function linkNamedFiles(
  file: SourceFile,
  sources: SourceFiles,
  text: string,
  { key, line, promisesFiles }: Work,
): void {
  text.split('\n').forEach((written, at) => {
    for (const { kind, path, exists } of POINTER.test(written) ? [] : sources.namedIn(written)) {
      if (kind === 'code' && CHECKING.test(written)) continue;
      if (!exists && (!promisesFiles || at > 0 || NOT_BUILT.test(written))) continue;
      const from = exists ? `${kind}:${path}` : FILE_PREFIX + path;
      file.as({ root: '' }).link(from, PROVES[kind].type, file.whole(key), line + at, { inferred: true });
    }
  });
}
