import { plainText } from '../text/inline.js';
import type { Markdown, Span } from '../text/markdown.js';
import type { Located } from '../text/properties.js';
import { labelledLines, linesUnder } from './status.js';

const LABEL = /^(status|date|deciders|super[sc]edes|super[sc]eded[ -]by)$/;
const CONTINUES = /\b(by|and|super[sc]edes|replaces|amends)[*_:]{0,3}$|,$|\[[^\]]*$/i;
const MAX_WRAPPED_LINES = 10;

/** What a record says of itself: in `Label: value` lines, in a table near its top, or in a heading `Status: …`. */
export function labelsOf(markdown: Markdown): Map<string, Located> {
  const headings = markdown.sections.flatMap(({ title, line }) => {
    const text = /^status: (.+)/i.exec(title)?.[1];
    return text ? [['status', { text, line }] as const] : [];
  });
  const lines = [...labelledLines(markdown)].map(
    ([label, value]) => [label, unwrapped(markdown, value)] as const,
  );
  return new Map([...headings.slice(0, 1), ...tableLabels(markdown), ...lines]);
}

/** As `linesUnder`, with wrapped lines joined. A table is left to `labelsOf`. */
export function sentencesUnder(markdown: Markdown, ...titles: string[]): Located[] {
  let end = 0;
  return linesUnder(markdown, ...titles).flatMap((first) => {
    if (first.line <= end || first.text.startsWith('|')) return [];
    const sentence = unwrapped(markdown, first);
    end = sentence.end;
    return sentence;
  });
}

/** A line together with those that its sentence runs on to. */
function unwrapped({ prose }: Markdown, { text, line }: Located): Located & Span {
  let [whole, end] = [text, line];
  for (const next of prose.slice(line, line + MAX_WRAPPED_LINES).map((each) => each.trim())) {
    if (
      next === '' ||
      /^[-*+] [A-Za-z*]/.test(next) ||
      !(CONTINUES.test(whole.slice(-400)) || /^(by|and) /.test(next))
    )
      break;
    whole += ` ${next}`;
    end++;
  }
  return { text: whole, line, end };
}

/** The labels may run down the first column, or along the header. */
function tableLabels({ prose, sections, body }: Markdown): [string, Located][] {
  const isAboutRecord = (title: string): boolean =>
    /^(status|meta ?data|(document )?(info(rmation)?|details))$/i.test(title);
  const end = sections.slice(1).find(({ title }) => !isAboutRecord(title))?.line ?? body.end + 1;
  const rows = prose
    .slice(0, end - 1)
    .map((text, at) => ({ text: text.trim(), line: at + 1 }))
    .filter(({ text }) => text.includes('|') && !/^[\s|:-]+$/.test(text))
    .map(({ text, line }) => ({
      line,
      cells: text
        .replace(/^\||\|$/g, '')
        .split('|')
        .map((cell) => cell.trim()),
    }));
  const labelOf = (cell = ''): string => plainText(cell).replace(/:$/, '').toLowerCase();
  const found = rows.flatMap(({ cells, line }, at): [string, Located][] => {
    const below = rows[at + 1];
    const isHeader =
      (rows[at - 1]?.line ?? -2) < line - 2 && cells.slice(1).some((cell) => LABEL.test(labelOf(cell)));
    return isHeader && below
      ? cells.map((cell, column) => [labelOf(cell), { text: below.cells[column] ?? '', line: below.line }])
      : [[labelOf(cells[0]), { text: cells[1] ?? '', line }]];
  });
  // The first of two values stands, so it is put last.
  return found.filter(([label, { text }]) => LABEL.test(label) && text !== '').reverse();
}
