// Matches a reported name to a test that is declared by its title, as in JavaScript, RSpec and Gherkin.
import { entryOf } from '../../../model/lists.js';
import type { CodeSymbol } from '../../../model/symbols.js';
import type { TestCase } from '../../../model/test-cases.js';

export interface Fit {
  /** Higher is a closer match. */
  readonly score: number;
  /** What tells this result from others of the same declaration. */
  readonly variant: string;
}

const PLACEHOLDER = /\$\{[^}]*\}|%[sdifjopO#$]|\$[\w#][\w.]*|<[^<>]+>/;

/** Runners join titles with different marks, so those and all spaces are left out on both sides. */
export function squeezed(text: string): string {
  return text.normalize('NFC').replace(/[\s>›-]+|%(?=%)/g, '');
}

const literalsBySymbol = new WeakMap<CodeSymbol, string[][]>();

/** For its last title, its last two, and so on: the pieces of fixed text between the placeholders. */
export function literalsOf(symbol: CodeSymbol): string[][] {
  return entryOf(literalsBySymbol, symbol, () =>
    symbol.parts.map((_, at) =>
      symbol.parts
        .slice(-at - 1)
        .join(' ')
        .split(PLACEHOLDER)
        .map(squeezed),
    ),
  );
}

function matches(literals: readonly string[], text: string): boolean {
  const [first = '', ...rest] = literals;
  const last = rest.pop();
  if (last === undefined) return text === first;
  let at = first.length;
  for (const literal of rest) {
    const found = text.indexOf(literal, at);
    if (found < 0) return false;
    at = found + literal.length;
  }
  return text.startsWith(first) && text.endsWith(last) && at <= text.length - last.length;
}

/** A reported name, in the forms that are compared with titles. */
export interface ReportedTitle {
  readonly name: string;
  /** Its own name, and that after its class or after the suites around it. */
  readonly forms: readonly string[];
  /** Whether its class is something other than a title, such as a module of another language. */
  readonly hasForeignClass: boolean;
}

export function reportedTitle({ name, classname, suites }: TestCase): ReportedTitle {
  // Cucumber numbers the rows of an outline, and Playwright may put its project first.
  const own = squeezed(name.replace(/ - (Examples? )?#\d+(\.\d+)?(:.*)?$/s, ''));
  const outer = [classname ?? '', ...(suites ?? []).map((_, at, all) => all.slice(at).join(''))].map(
    squeezed,
  );
  const [given = ''] = outer;
  return {
    name,
    forms: [own, own.replace(/^\[[^\]]*\]/, ''), ...outer.map((each) => each + own)],
    hasForeignClass: given !== 'test' && !own.includes(given),
  };
}

/** In a file that the report names, the titles around a test may be missing from the name. Elsewhere all must be there. */
export function fitOfTitle(
  symbol: CodeSymbol,
  reported: ReportedTitle,
  isInNamedFile: boolean,
): Fit | undefined {
  const chains = literalsOf(symbol);
  const depth = chains.findLastIndex((literals) => reported.forms.some((form) => matches(literals, form)));
  const literals = chains[depth];
  if (!literals) return undefined;
  const fixed = literals.join('').length;
  const isCertain = depth === chains.length - 1 && fixed > 0 && (depth > 0 || !reported.hasForeignClass);
  if (!isInNamedFile && !isCertain) return undefined;
  const isParameterised =
    (chains.at(-1)?.length ?? 0) > 1 || (symbol.parts.length > 1 && / - .*#\d/.test(reported.name));
  return {
    // Of two tests with one title, a name that has no titles around it is the one that lies in no suite.
    score: 1 + fixed + (literals.length === 1 ? 0.5 : 0) + (depth === chains.length - 1 ? 0.25 : 0),
    variant: isParameterised ? (reported.forms.at(3) ?? '') + reported.name : '',
  };
}
