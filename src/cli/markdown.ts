// Markdown for a comment on a pull request, or the summary of a CI job.
import { printable } from '../client/wording.js';

/** A comment on a pull request has a size limit, and a reader. */
export const MOST_ROWS = 50;

/** Text stays text: no markup, and no mention or link that would notify someone. */
export function markdownText(written: string): string {
  return printable(written)
    .replace(/[\\`*_[\]<>|~&$]/g, '\\$&')
    .replace(/@|#(?=\d)|:(?=\/\/)/g, '$&&#8203;');
}

export function markdownBlock(
  title: string,
  total: number,
  head: readonly string[],
  rows: readonly string[],
): string[] {
  const more = total > MOST_ROWS ? ['', `… and ${total - MOST_ROWS} more.`] : [];
  return total === 0 ? [] : ['', `### ${title}`, '', ...head, ...rows.slice(0, MOST_ROWS), ...more];
}

export const markdownRow = (...cells: string[]): string => `| ${cells.join(' | ')} |`;
export const markdownHeader = (...names: string[]): string[] => [
  markdownRow(...names),
  markdownRow(...names.map(() => '---')),
];
