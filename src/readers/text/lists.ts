import { withoutComments } from './inline.js';
import { splitBox, type ListItem, type Markdown, type Span } from './markdown.js';
import { within } from './spans.js';

/**
 * The outermost list entries in a span. This is more forgiving than rendering is: a numbered list that goes on
 * straight below a label, from a number other than 1, is still a list, and so are lines numbered `2.1`.
 * These keep that number in their text.
 */
export function entriesIn({ listItems, shown }: Markdown, span: Span): ListItem[] {
  const parsed = within(listItems, span).filter(({ depth }) => depth === 0);
  const starts = new Set(parsed.map(({ line }) => line));
  const loose = shown.slice(span.line - 1, span.end).flatMap((written, at) => {
    const [, number, text] =
      /^(?:(\d{1,3})[.)] +|(?=(?:\*\*)?\d{1,3}(?:\.\d{1,3}){1,2}[*.:]{0,3} ))(\S.*)$/.exec(written) ?? [];
    const line = span.line + at;
    if (text === undefined || starts.has(line)) return [];
    const box = splitBox(withoutComments(text));
    return {
      ...box,
      number: number === undefined ? undefined : Number(number),
      depth: 0,
      line,
      end: line,
      textEnd: line,
    };
  });
  return [...parsed, ...loose].sort((a, b) => a.line - b.line);
}
