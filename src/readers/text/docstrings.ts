/**
 * The lines of a source file, with those of Python's long string literals blanked. Tests keep whole sample files in
 * such strings. A docstring, which nothing precedes on its line, is kept.
 */
export function withoutLongStrings(path: string, text: string): string[] {
  if (!/\.pyi?$/i.test(path)) return text.split('\n');
  let open: { readonly quotes: string; readonly isDocstring: boolean } | undefined;
  let isInExpression = false;
  return text.split('\n').map((line) => {
    const isHidden = open?.isDocstring === false;
    if (!open && line.trimStart().startsWith('#')) return line;
    for (const { 0: quotes, index } of line.matchAll(/"""|'''/g)) {
      if (!open) open = { quotes, isDocstring: !isInExpression && /^\s*[ru]?$/i.test(line.slice(0, index)) };
      else if (open.quotes === quotes) open = undefined;
    }
    if (!open) isInExpression = /[(,=\\[]$/.test(line.trimEnd());
    return isHidden ? '' : line;
  });
}
