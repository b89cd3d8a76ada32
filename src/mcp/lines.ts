import { printable, shortened } from '../client/wording.js';

export interface Named {
  readonly key: string;
  readonly title: string;
  readonly status?: string | null;
  readonly source?: { readonly path: string; readonly line: number } | null;
}

/** `key "title" [status] path:line`, less what the key already says. */
export function lineOf({ key, title, status, source }: Named): string {
  const isTitled = !key.endsWith(`:${title}`) && !key.endsWith(`/${title}`);
  const place = source && !key.endsWith(`:${source.path}`) && `${source.path}:${source.line}`;
  const parts = [key, isTitled && `"${shortened(title, 160)}"`, status && `[${status}]`, place];
  return printable(parts.filter(Boolean).join(' '));
}

/** A heading and its entries. Nothing when there are none. */
export function listOf(heading: string, entries: readonly string[]): string[] {
  return entries.length === 0 ? [] : ['', `${heading}:`, ...entries.map((entry) => `- ${entry}`)];
}

/** Says that a list was cut, so that nobody takes a part for the whole. */
export function restOf(
  { totalCount, nodes }: { readonly totalCount: number; readonly nodes: readonly unknown[] },
  advice: string,
): string[] {
  return totalCount > nodes.length ? [`… and ${totalCount - nodes.length} more. ${advice}`] : [];
}

/** An item's text, marked as a quotation so that it cannot pass for part of the answer. */
export function quoted(body: string | null, most: number): string[] {
  if (!body) return [];
  const lines = body.slice(0, most).toWellFormed().split('\n');
  return [
    ...lines.map((line) => `  > ${printable(line.replaceAll('\t', '  '))}`.trimEnd()),
    ...(body.length > most ? [`  … and ${body.length - most} more characters.`] : []),
  ];
}

export function percentWords(percent: number | null): string {
  return percent === null ? 'nothing to count' : `${percent}%`;
}
