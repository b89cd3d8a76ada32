import { liesWithin, type CodeSymbol } from '../../model/symbols.js';
import { outlineOf } from '../../readers/symbols/parse.js';
import { withUniqueNames } from '../../readers/symbols/scope.js';
import type { Source } from './signals.js';

export const ROLES = ['code', 'test'] as const;
export type Role = (typeof ROLES)[number];

/** A file that is longer is a bundle or data, as a rule. Only its start is searched. */
const MOST_SEARCHED = 200_000;

/** A source file to search. Its text is read again when it is needed, and not held. */
export function sourceOf(
  path: string,
  role: Role,
  text: () => string,
  inlineCases: readonly CodeSymbol[] = [],
): Source {
  const isOfRole = (line: number): boolean =>
    inlineCases.some((each) => each.line <= line && line <= each.end) === (role === 'test');
  // A file of code that holds tests, as in Rust, is searched apart for each.
  const ownText = (): string =>
    inlineCases.length === 0
      ? text()
      : text()
          .split('\n')
          .map((line, at) => (isOfRole(at + 1) ? line : ''))
          .join('\n');
  return {
    path,
    text: () => ownText().slice(0, MOST_SEARCHED),
    async parts() {
      const whole = text();
      const outline =
        whole.length > MOST_SEARCHED ? undefined : await outlineOf(path, whole, role === 'test', true);
      if (!outline) return [];
      const [lines, symbols] = [whole.split('\n'), withUniqueNames(outline)];
      return symbols.flatMap((symbol, at) => {
        const next = symbols[at + 1];
        const isOffered =
          role === 'test' ? symbol.kind === 'CASE' : symbol.kind === 'FUNCTION' || symbol.kind === 'CLASS';
        if (!isOffered) return [];
        // A class stands for what it says before its first member, which is offered apart.
        const end =
          symbol.kind === 'CLASS' && next && liesWithin(next, symbol)
            ? (outline.symbols[at + 1]?.lead ?? 1) - 1
            : symbol.end;
        const own = lines.slice((outline.symbols[at]?.lead ?? 1) - 1, end);
        return { symbol, text: [...symbol.parts.slice(0, -1), ...own].join('\n') };
      });
    },
  };
}
