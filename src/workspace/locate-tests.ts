import { posix } from 'node:path';
import { endingsOf, testFileMatcher, type TestCase } from '../model/test-cases.js';
import { decode } from '../readers/text/decode.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { contentsOf } from './contents.js';
import type { Workspace } from './workspace.js';

/**
 * Fills in the file of cases whose report does not lead to one: Go names only a package, and by default jest
 * names only titles. Such a case is looked for in the test files themselves.
 */
export function locateCases(
  { root, tree }: Workspace,
  testPaths: readonly string[],
  cases: readonly TestCase[],
): TestCase[] {
  const filesOf = testFileMatcher(testPaths);
  const contents = contentsOf(tree.files, new Map());
  let texts: (readonly [string, string])[] | undefined;
  const textOf = (path: string): string => {
    try {
      return decode(contents.bytes(path)).text;
    } catch (error) {
      if (error instanceof Unreadable) return '';
      throw error;
    }
  };
  return cases.map((testCase) => {
    // The runner may have started above the repository's root.
    const above = endingsOf(root.replaceAll('\\', '/')).find((ending) =>
      testCase.file?.startsWith(`${ending}/`),
    );
    if (above && filesOf(testCase).length === 0)
      return { ...testCase, file: testCase.file?.slice(above.length + 1) };
    if (testCase.file || filesOf(testCase).length === 1) return testCase;
    texts ??= testPaths.map((path) => [path, textOf(path)]);
    const [file, another] = /^(Test|Example|Fuzz|Benchmark)\S*$/.test(testCase.name)
      ? goFiles(texts, testCase)
      : titledFiles(texts, testCase);
    return file !== undefined && another === undefined ? { ...testCase, file } : testCase;
  });
}

type Texts = readonly (readonly [string, string])[];

/** Of the files that define the function, those whose folder the package's import path ends with most fully. */
function goFiles(texts: Texts, { name, classname, suite }: TestCase): string[] {
  const defining = texts
    .filter(([path, text]) => path.endsWith('.go') && text.includes(`func ${name.split('/')[0]}(`))
    .map(([path]) => path);
  const inFolder = (folder: string): string[] =>
    defining.filter((path) => `/${posix.dirname(path)}`.endsWith(`/${folder}`));
  return (
    [...endingsOf(suite ?? classname ?? ''), '.'].map(inFolder).find(({ length }) => length > 0) ?? defining
  );
}

/** jest joins the titles of the enclosing blocks to the case's own, so the longest ending that is a literal wins. */
function titledFiles(texts: Texts, { name, suite }: TestCase): string[] {
  const quoting = (among: Texts, title: string): Texts =>
    among.filter(([, text]) =>
      ["'", '"', '`'].some(
        (quote) =>
          text.includes(quote + title + quote) ||
          text.includes(quote + title.replaceAll(quote, `\\${quote}`) + quote),
      ),
    );
  const inSuite = suite ? quoting(texts, suite) : [];
  if (inSuite.length === 1) return inSuite.map(([path]) => path);
  // A word or two at the end of a longer name could be a literal of any file.
  const words = name.split(' ');
  const titles = words
    .map((_, start) => words.slice(start).join(' '))
    .filter((title, start) => start === 0 || inSuite.length > 0 || title.length >= 20);
  for (const title of titles) {
    const found = quoting(inSuite.length > 0 ? inSuite : texts, title);
    if (found.length > 0) return found.map(([path]) => path);
  }
  return [];
}
