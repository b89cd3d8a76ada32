// Finds the file and the symbol that a reported case belongs to. When in doubt it finds nothing: a pass that lands on
// the wrong case would verify a requirement falsely.
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { nameOf } from '../../../model/keys.js';
import { entryOf, unique } from '../../../model/lists.js';
import { casesOf, liesWithin, symbolsOf, type CodeSymbol, type Unit } from '../../../model/symbols.js';
import { testFileMatcher, type TestCase } from '../../../model/test-cases.js';
import { fitOfIdentifier, nameWords, packageAgreement } from './identifiers.js';
import { fitOfTitle, literalsOf, reportedTitle, squeezed, type Fit } from './titles.js';

export interface Match extends Unit {
  /** As in `CaseResult`. */
  readonly variant: string | null;
}

/** Several matches are declarations that the report does not tell apart. A text says why there is none. */
export type Matcher = (testCase: TestCase) => readonly Match[] | string;

type Declared = Required<Unit>;

const BY_TITLE = /\.([cm]?[jt]sx?|feature|rb|c|cc|cpp|cxx)$/i;
const BY_TITLE_ALONE = /\.([cm]?[jt]sx?|feature)$/i;
/** What runners call a failure that kept a whole suite from running. */
const SUITE_FAILURE =
  /failed to (run|load|build|compile)|\[(build|setup) failed\]|^(initializationError|classMethod|TestMain|\(suite\)|\(no name\))$|"(before|after) all" hook|error occurred while loading/i;
const ENDING = 4;

export function caseMatcher(graph: Graph): Matcher {
  const testFiles = [
    ...graph.items('test'),
    ...graph.items('code').filter((file) => casesOf(file).length > 0),
  ];
  const byPath = new Map(testFiles.map((file) => [nameOf(file.key), file]));
  const pathsOf = testFileMatcher([...byPath.keys()]);
  let index: Map<string, Declared[]> | undefined;

  const anywhere = ({ name }: TestCase, forms: readonly string[]): Declared[] => {
    index ??= indexOfCases(testFiles);
    const keys = ['', name, ...nameWords(name), ...forms.map((form) => form.slice(-ENDING))];
    return unique(unique(keys).flatMap((key) => index?.get(key) ?? []));
  };

  return (testCase) => {
    const named = pathsOf(testCase).map((path) => byPath.get(path) as Item);
    const inNamed = named.flatMap((file) => casesOf(file).map((symbol) => ({ file, symbol })));
    // A path that fits no test is another file's, and one that fits is not to be second-guessed.
    const hasPath = [testCase.file, testCase.classname].some((clue) =>
      /[/\\].*\.[a-z]{1,7}$/i.test(clue ?? ''),
    );
    let found = bestAmong(inNamed, testCase, true);
    if (found.length === 0 && !hasPath && !(named.length > 0 && testCase.file))
      found = bestAmong(anywhere(testCase, reportedTitle(testCase).forms), testCase, false);
    const files = found.length > 0 ? unique(found.map(({ file }) => file)) : named;
    const [file] = files;
    if (!file) return brokenPackage(testFiles, testCase) ?? 'no test file fits it';
    if (files.length > 1) return `it fits ${files.length} test files, such as ${nameOf(file.key)}`;
    return found.length > 0 ? found : [undeclared(file, testCase)];
  };
}

/** Each case by its own name, its label, and the end of its title. One whose title ends in a placeholder is under ''. */
function indexOfCases(files: readonly Item[]): Map<string, Declared[]> {
  const index = new Map<string, Declared[]>();
  for (const file of files) {
    for (const symbol of casesOf(file)) {
      const ending = literalsOf(symbol)[0]?.at(-1) ?? '';
      const byEnding = BY_TITLE.test(file.key) && (ending.length < ENDING ? '' : ending.slice(-ENDING));
      const byName = file.key.endsWith('.go')
        ? symbol.parts.find((part) => !part.startsWith('$'))
        : symbol.parts.at(-1);
      const declared = { file, symbol };
      for (const key of [byName, symbol.label, byEnding])
        if (typeof key === 'string') entryOf(index, key, (): Declared[] => []).push(declared);
    }
  }
  return index;
}

function bestAmong(candidates: readonly Declared[], testCase: TestCase, isInNamedFile: boolean): Match[] {
  const title = reportedTitle(testCase);
  const fitOf = ({ file: { key }, symbol }: Declared): Fit | undefined =>
    (BY_TITLE_ALONE.test(key) ? undefined : fitOfIdentifier(nameOf(key), symbol, testCase)) ??
    (BY_TITLE.test(key) ? fitOfTitle(symbol, title, isInNamedFile) : undefined);
  const fits = candidates.flatMap((candidate) => {
    const fit = fitOf(candidate);
    return fit ? { ...candidate, ...fit } : [];
  });
  const { line } = testCase;
  const isAtLine = (symbol: CodeSymbol): boolean => !!line && symbol.line <= line && line <= symbol.end;
  const atLine = fits.find(({ symbol }) => isAtLine(symbol));
  if (atLine) {
    const symbol = casesOf(atLine.file).findLast((each) => isAtLine(each) && liesWithin(each, atLine.symbol));
    return [
      {
        file: atLine.file,
        symbol,
        variant: symbol === atLine.symbol ? '' : `row ${Number(line) - Number(symbol?.line)}`,
      },
    ];
  }
  const best = fits.reduce((most, { score }) => Math.max(most, score), 0);
  return fits
    .filter(({ score }) => score === best)
    .map(({ file, symbol, variant }) => ({ file, symbol, variant }));
}

/** A case that its file does not visibly declare goes to the class or suite that the report puts it in. */
function undeclared(file: Item, { name, classname, suite, suites, outcome }: TestCase): Match {
  const classes = (classname ?? '').split(/[.$+\\]/);
  const titles = [name, classname ?? '', (suites ?? []).join('')].map(squeezed);
  const symbol = symbolsOf(file).findLast(({ kind, parts }) =>
    kind === 'CLASS'
      ? parts.at(-1) === classes.at(-1)
      : kind === 'SUITE' && titles.some((title) => title.startsWith(squeezed(parts.join('')))),
  );
  const path = nameOf(file.key);
  const namesFile =
    name.replaceAll('\\', '/').endsWith(path.replace(/.*\//, '')) ||
    (!classname && path.includes(`${name.replace(/.*\./, '')}.`));
  const namesSuite =
    name === suite || squeezed(name) === squeezed(symbol?.parts.join('') ?? '') || name === classes.at(-1);
  const isWhole = outcome !== 'PASSED' && (SUITE_FAILURE.test(name) || namesFile || namesSuite);
  return { file, symbol, variant: isWhole ? null : `${classname ?? ''} ${name}` };
}

/** Go builds a package's tests as one, so a failure to build fails each of its files. */
function brokenPackage(
  files: readonly Item[],
  { name, suite, classname, outcome }: TestCase,
): Match[] | undefined {
  if (outcome !== 'FAILED' || !SUITE_FAILURE.test(name)) return undefined;
  const fits = files
    .filter(({ key }) => key.endsWith('_test.go'))
    .map((file) => ({
      file,
      agreement: packageAgreement(nameOf(file.key), suite ?? classname ?? '?') ?? -1,
    }));
  const best = fits.reduce((most, { agreement }) => Math.max(most, agreement), 0);
  const found = fits
    .filter(({ agreement }) => agreement === best)
    .map(({ file }) => ({ file, variant: null }));
  return found.length > 0 ? found : undefined;
}
