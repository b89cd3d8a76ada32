// Matches a reported name to a test that is declared as a function or a method.
import type { CodeSymbol } from '../../../model/symbols.js';
import type { TestCase } from '../../../model/test-cases.js';
import type { Fit } from './titles.js';

function wordsOf(text: string): string[] {
  return text.split(/::|[.$+\\/#]/).filter((word) => !/^\d*$/.test(word));
}

/** The words of a case's own name, without its parameters. */
export function nameWords(name: string): string[] {
  return wordsOf(name.replace(/ with data set.*|\s*[[(<].*|\s+#.*/s, ''));
}

function endsWith(words: readonly string[], ending: readonly string[]): boolean {
  return (
    ending.length <= words.length &&
    ending.every((word, at) => word === words[words.length - ending.length + at])
  );
}

export function fitOfIdentifier(path: string, symbol: CodeSymbol, testCase: TestCase): Fit | undefined {
  if (path.endsWith('.go')) return fitInGo(path, symbol, testCase);
  const { name, classname } = testCase;
  const [own = '', outer] = [symbol.parts.at(-1), symbol.parts.slice(0, -1).flatMap(wordsOf)];
  const words = name === symbol.label ? [own] : nameWords(name);
  const at = words.lastIndexOf(own);
  if (at < 0) return undefined;
  const inName = words.slice(0, at);
  const qualifiers = [
    ...(name.startsWith(classname ?? '') && at > 0 ? [] : wordsOf((classname ?? '').replace(/[(<].*/s, ''))),
    ...inName,
  ];
  const suffix =
    name === symbol.label ? '' : name.slice(name.indexOf(own, inName.join('.').length) + own.length);
  const variant = suffix === '()' ? '' : suffix;
  if (qualifiers.length === 0 && (outer.length === 0 || testCase.file)) return { score: 1, variant };
  if (!endsWith(qualifiers, outer)) return undefined;
  const agreement = agreementOf(
    path,
    symbol,
    qualifiers.slice(0, qualifiers.length - outer.length),
    inName.length - outer.length,
  );
  return agreement === undefined ? undefined : { score: 1 + outer.length + agreement, variant };
}

/** How well what a report puts before a symbol's names agrees with its file. Undefined when that rules the file out. */
function agreementOf(
  path: string,
  { namespace, parts }: CodeSymbol,
  module: readonly string[],
  inName: number,
): number | undefined {
  if (path.endsWith('.rs')) {
    const [, crate = '', inner = path] = /^(?:.*?([^/]+)\/)??(?:src|tests)\/(.*)$/.exec(path) ?? [];
    const modules = inner
      .replace(/(^|\/)(mod|lib|main)\.rs$|\.rs$/, '')
      .split('/')
      .filter(Boolean);
    const isInCrate = module[0]?.replaceAll('-', '_') === crate.replaceAll('-', '_');
    return endsWith(module, modules) && inName <= modules.length
      ? modules.length + Number(isInCrate)
      : undefined;
  }
  if (module.length === 0) return 0;
  if (path.endsWith('.py')) {
    const [reported, own] = [
      module.at(-1) === 'py' ? module.slice(0, -1) : module,
      wordsOf(path).slice(0, -1),
    ];
    return endsWith(own, reported) || endsWith(reported, own)
      ? Math.min(own.length, reported.length)
      : undefined;
  }
  if (namespace) return `.${module.join('.')}.`.includes(`.${wordsOf(namespace).join('.')}.`) ? 1 : undefined;
  return parts.length > 1 || module.length === 1 ? 0 : undefined;
}

/** Go names a package by its import path, and a subtest after its parents with slashes. */
function fitInGo(path: string, { parts }: CodeSymbol, { name, classname, suite }: TestCase): Fit | undefined {
  const isMethod = parts[0]?.startsWith('$') ?? false;
  const [reported, own] = isMethod
    ? [name.replace(/^[^/]*/, ''), `/${parts.slice(1).join('/')}`]
    : [name, parts.join('/')];
  const agreement = packageAgreement(path, suite ?? classname ?? '');
  if (agreement === undefined || !(reported === own || reported.startsWith(`${own}/`))) return undefined;
  return { score: 1 + 100 * agreement + parts.length, variant: reported.slice(own.length) };
}

/** How many folders at the end of an import path are those of a file. Undefined when it is another package's. */
export function packageAgreement(path: string, importPath: string): number | undefined {
  const [folders, segments] = [path.split('/').slice(0, -1).reverse(), importPath.split('/').reverse()];
  const differing = folders.findIndex((folder, at) => folder !== segments[at]);
  if (importPath === '') return 0;
  return differing === 0 ? undefined : differing < 0 ? folders.length : differing;
}
