import { isAscii, isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Unreadable } from './unreadable.js';

export interface Decoded {
  /** In Unicode's composed form, with every line ended by a line feed. */
  readonly text: string;
  /** The first line with a character whose meaning was guessed, when the file is not Unicode. */
  readonly guessedAt?: number;
}

const MARKS: readonly (readonly [string, Buffer])[] = [
  ['utf-32le', Buffer.from([0xff, 0xfe, 0, 0])],
  ['utf-32be', Buffer.from([0, 0, 0xfe, 0xff])],
  ['utf-16le', Buffer.from([0xff, 0xfe])],
  ['utf-16be', Buffer.from([0xfe, 0xff])],
];

/** The one place where bytes become text, so that every reader takes every usual way of saving a file. */
export function decode(bytes: Buffer): Decoded {
  const wide =
    MARKS.find(([, mark]) => mark.every((byte, at) => bytes[at] === byte))?.[0] ?? unmarkedUtf16(bytes);
  const guessed = wide === undefined && !isUtf8(bytes);
  const raw = wide ? iconv.decode(bytes, wide) : guessed ? mostlyUtf8(bytes) : bytes.toString();
  const fed = raw.includes('\r') ? raw.replace(/\r{1,2}\n|\r/g, '\n') : raw;
  const text =
    !wide && isAscii(bytes)
      ? fed
      : fed
          .replace(/^\uFEFF+/, '')
          .toWellFormed()
          .normalize('NFC');
  const nul = text.indexOf('\0');
  if (nul >= 0) throw new Unreadable('it holds a NUL byte, so it is not text', lineAt(text, nul));
  return guessed ? { text, guessedAt: lineAt(text, text.search(/\P{ASCII}/u)) } : { text };
}

/** Without a mark, UTF-16 shows in the zero half of each ASCII character. */
function unmarkedUtf16(bytes: Buffer): string | undefined {
  const sample = bytes.subarray(0, 512);
  if (bytes.length % 2 === 1 || !sample.includes(0)) return undefined;
  const zerosAt = (parity: number): number =>
    sample.filter((byte, at) => byte === 0 && at % 2 === parity).length;
  const [even, odd] = [zerosAt(0), zerosAt(1)];
  if (odd > sample.length / 8 && even < odd / 8) return 'utf-16le';
  return even > sample.length / 8 && odd < even / 8 ? 'utf-16be' : undefined;
}

/** Line by line, since one pasted line of Windows-1252 should not garble the UTF-8 around it. */
function mostlyUtf8(bytes: Buffer): string {
  return bytes
    .toString('latin1')
    .split('\n')
    .map((line) => Buffer.from(line, 'latin1'))
    .map((line) => (isUtf8(line) ? line.toString() : iconv.decode(line, 'windows-1252')))
    .join('\n');
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** Refuses lines that git left in conflict, since either side would be a guess. */
export function refuseConflict(lines: readonly string[], firstLine = 1): void {
  const start = conflictIn(lines);
  if (start !== undefined) throw new Unreadable('it has an unresolved merge conflict', firstLine + start);
}

/** The index of the line at which a merge conflict starts. */
export function conflictIn(lines: readonly string[]): number | undefined {
  const start = lines.findIndex((line) => /^<{7}( |$)/.test(line));
  return start >= 0 && lines.some((line, at) => at > start && /^>{7}( |$)/.test(line)) ? start : undefined;
}
