import { posix } from 'node:path';
import { labelledLines } from '../adr/status.js';
import type { Markdown } from '../text/markdown.js';

/** A Markdown link to a file or folder. */
export interface FileLink {
  /** From the root of the repository. It starts with `..` if it leads out of that. */
  readonly path: string;
  readonly line: number;
  /** What its line says before it. */
  readonly before: string;
  readonly label: string | undefined;
}

const DESTINATION = String.raw`<([^<>\n]{1,500})>|((?:[^\s()<]|\([^\s()]{0,100}\)){1,500})`;
const INLINE = String.raw`(?<!\\)\]\( {0,9}(?:${DESTINATION})(?: {1,9}["'][^\n)]{0,300})? {0,9}\)`;
const DEFINITION = String.raw`^ {0,3}\[[^\]^\n]{1,200}\]: {1,9}(?:${DESTINATION})(?= *$| +["'(])`;
const LINK = new RegExp(`${INLINE}|${DEFINITION}`, 'gm');

const LABEL = /^ {0,9}(?:[—–]|--?) {0,9}[*_]{0,2}(\p{L}[\p{L}\d_-]{0,59}?)[*_]{0,2}:[*_]{0,2}(?: |$)/u;
const ALIASES = new Map([
  ['foundation', 'grounds'],
  ['example', 'exemplifies'],
]);

/** Every path that a text might link to, code included. It needs no parsing, so it can be asked of every file. */
export function possibleTargets(text: string, from: string): string[] {
  return [...text.matchAll(LINK)].flatMap((match) => targetOf(match, from) ?? []);
}

export function linksIn(markdown: Markdown, from: string): FileLink[] {
  const headers = new Map([...labelledLines(markdown)].map(([label, { line }]) => [line, label]));
  return markdown.prose.flatMap((text, at) =>
    [...text.matchAll(LINK)].flatMap((match) => {
      const path = targetOf(match, from);
      if (path === undefined) return [];
      const before = text.slice(0, match.index);
      const header = headers.get(at + 1);
      const label =
        LABEL.exec(text.slice(match.index + match[0].length))?.[1] ??
        (header !== undefined && listsOnlyLinks(before) ? header : undefined);
      return { path, line: at + 1, before, label: label && plainLabel(label) };
    }),
  );
}

/** In `**Amends:** [a](…) and [b](…), unlike [c](…)`, the label is that of the first two. */
function listsOnlyLinks(before: string): boolean {
  const between = before.slice(before.indexOf(':') + 1).replace(/\[[^[\]]*(?:\]\([^()]*\)|$)/g, '');
  return /^[*_,; ]*$/.test(between.replace(/\band\b/g, ''));
}

function plainLabel(written: string): string {
  const label = written.trim().toLowerCase().replace(/[ _]+/g, '-');
  return ALIASES.get(label) ?? label;
}

function targetOf(match: RegExpMatchArray, from: string): string | undefined {
  const written = match.slice(1).find(Boolean) ?? '';
  if (/^([a-z][a-z\d+.-]*:|\/\/|#|\?)/i.test(written)) return undefined;
  return pathFrom(posix.dirname(from), decoded(written.replace(/[#?].*/, '')));
}

/** A path as written in a folder. As on GitHub, a leading slash means the root of the repository. */
export function pathFrom(folder: string, written: string): string {
  const path = written.replace(/\\([()_[\] ])/g, '$1').replaceAll('\\', '/');
  const joined = path.startsWith('/') ? posix.join('.', path) : posix.join(folder, path);
  return joined.normalize('NFC').replace(/\/$/, '');
}

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    // A bare percent sign is part of the name.
    return text;
  }
}
