import { matcherOfAny } from '../../model/file-patterns.js';
import { kindOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import type { LinkType } from '../../model/link.js';
import type { Config } from '../config.js';
import { reportMark } from '../document.js';
import type { Format, Job } from '../format.js';
import { readTags } from '../openfasttrace/tags.js';
import type { SourceFile } from '../source-file.js';
import { conflictIn } from '../text/decode.js';
import { commentMarks, mayHoldMarks } from './comments.js';

const EXTENSIONS =
  `c cc cpp cxx h hh hpp cs fs go rs zig swift m mm java kt kts scala groovy clj cljs js jsx mjs cjs ts
  tsx mts cts vue svelte astro py rb php pl pm lua r jl dart ex exs erl hs ml elm nim sh bash ps1 sql`.split(
    /\s+/,
  );
const SOURCE = new RegExp(`\\.(${EXTENSIONS.join('|')})$`, 'i');

const TEST_FOLDER = /(^|\/)(tests?|__tests__|spec|e2e)\//i;
const TEST_NAME =
  /(^|\/)(test_[^/]*|tests?|conftest|[^/]*([._-]test|[._]spec|[._]tests|\.cy|\.e2e))\.[^./]+$/i;
const TEST_CLASS = /[a-z0-9](Tests?|IT)\.(java|kt|scala|groovy|cs|fs|swift|php)$/;

/** Source files: each is one item, and the references in its comments are its links. */
export const code: Format = {
  name: 'source files',
  lookedFor: () => [],
  jobs({ paths, config }) {
    const kindAt = sourceKinds(config);
    return paths.flatMap((path): Job | [] => {
      const kind = kindAt(path);
      return kind ? { path, read: (file) => readSource(file, kind) } : [];
    });
  },
};

export type SourceKind = 'code' | 'test';

/** Tells by its path whether a file is code, a test or neither. */
export function sourceKinds(config: Config): (path: string) => SourceKind | undefined {
  const [isListedCode, isListedTest] = [config.code, config.tests].map(
    (patterns) => patterns && matcherOfAny(patterns),
  );
  return (path) => {
    const isSource = isListedCode ? isListedCode(path) : SOURCE.test(path);
    const namedAsTest = (): boolean => [TEST_FOLDER, TEST_NAME, TEST_CLASS].some((rule) => rule.test(path));
    const isTest = isListedTest ? isListedTest(path) : SOURCE.test(path) && namedAsTest();
    return isTest ? 'test' : isSource ? 'code' : undefined;
  };
}

export const PROVES: Record<SourceKind, { type: LinkType; kinds: readonly (Kind | undefined)[] }> = {
  code: { type: 'implements', kinds: ['ticket', 'criterion', 'requirement'] },
  test: { type: 'verifies', kinds: ['ticket', 'criterion', 'requirement', 'capability'] },
};

export function readSource(file: SourceFile, kind: SourceKind): void {
  const key = `${kind}:${file.path}`;
  const marks = mayHoldMarks(file.bytes()) ? commentMarks(file.text()) : [];
  const { type, kinds } = PROVES[kind];
  for (const mark of marks) {
    if (mark.type === 'reference' && mark.reference !== key) {
      file.link(key, kinds.includes(kindOf(mark.reference)) ? type : 'mentions', mark.reference, mark.line);
    } else if (mark.type === 'provides') {
      file.link(key, kind === 'code' ? 'provides' : 'mentions', mark.capability, mark.line);
    } else if (mark.type === 'malformed') {
      reportMark(file, mark, key);
    }
  }
  const covers = readTags(file, key, type);
  const conflict = marks.length > 0 || covers ? conflictIn(file.peek().split('\n')) : undefined;
  if (conflict !== undefined) {
    const message = `${file.path} has an unresolved merge conflict, and the links of both sides were read.`;
    file.report('MERGE_CONFLICT', conflict + 1, message, 'Resolve it.', key);
  }
  const claims = marks.flatMap((mark) => (mark.type === 'claim' ? { ...mark.claim } : []));
  file.item({
    key,
    title: file.path,
    line: 1,
    semantics: { covers },
    fields: { covers, claims: claims.length > 0 ? claims : undefined },
  });
}
