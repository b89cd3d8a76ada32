import { plainText } from './inline.js';
import type { Markdown, Span } from './markdown.js';
import { foldKey } from './properties.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
  /** The cell under a header, or undefined when the table has no such column. */
  under(header: string): string | undefined;
}

/**
 * The rows of the tables in a span. This is more forgiving than rendering is: a blank line does not end a
 * table, and a bar within a code span does not end a cell. Either would lose or shift what the author wrote.
 */
export function rowsIn({ lines, prose }: Markdown, span: Span): Row[] {
  const rows: Row[] = [];
  let columns = new Map<string, number>();
  for (let line = span.line; line <= span.end; line++) {
    const [written = '', visible = ''] = [lines[line - 1], prose[line - 1]];
    const isHeader = visible.includes('|') && isRule(lines[line] ?? '');
    if (
      isRule(written) ||
      !(isHeader || visible.trimStart().startsWith('|') || (visible.includes('|') && columns.size > 0))
    ) {
      continue;
    }
    const cells = cellsOf(written, visible);
    if (isHeader) {
      columns = new Map(cells.map((cell, at) => [foldKey(plainText(cell)), at]));
    } else if (cells.some(Boolean)) {
      const known = columns;
      const under = (header: string): string | undefined => {
        const at = known.get(foldKey(header));
        return at === undefined ? undefined : (cells[at] ?? '');
      };
      rows.push({ line, cells, under });
    }
  }
  return rows;
}

function isRule(line: string): boolean {
  return /^[\s|:-]+$/.test(line) && line.includes('-') && line.includes('|');
}

function cellsOf(written: string, visible: string): string[] {
  const bars = [...visible.matchAll(/(?<!\\)\|/g)].map((bar) => bar.index);
  const cells = [-1, ...bars].map((bar, at) =>
    written
      .slice(bar + 1, bars[at])
      .replaceAll('\\|', '|')
      .trim(),
  );
  if (cells[0] === '') cells.shift();
  if (cells.at(-1) === '') cells.pop();
  return cells;
}
