import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { badLine } from '../../../features/boards/log.js';
import { invalid, systemCodeOf } from '../../../model/errors.js';
import { causeOf } from '../../../workspace/walk.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'there is no such file',
  EISDIR: 'it is a folder. Name the events.jsonl in it',
};

/** The text of a log, or with `-` of standard input. */
export async function readLog(path: string): Promise<string> {
  let bytes: Buffer;
  try {
    bytes = path === '-' ? await buffer(process.stdin) : readFileSync(path);
  } catch (error) {
    const cause = CAUSES[systemCodeOf(error) ?? ''] ?? causeOf(error);
    throw invalid(`${path} cannot be read: ${cause}.`);
  }
  return textOf(bytes);
}

/** Events have to come back as they went in, so unlike a planning file, a log is neither normalised nor guessed at. */
function textOf(bytes: Buffer): string {
  const [first, second] = bytes;
  const isLittle = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const isBig = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const encoding = isLittle ? 'utf-16le' : isBig ? 'utf-16be' : 'utf-8';
  try {
    // As a stream, since a torn last line may end in the middle of a character.
    return new TextDecoder(encoding, { fatal: true }).decode(bytes, { stream: true });
  } catch {
    if (encoding !== 'utf-8')
      throw invalid('Nothing was imported, since the log is not Unicode text. Save it as UTF-8.');
    const lines = bytes.toString('latin1').split('\n');
    const at = lines.findIndex((line) => !isUtf8(Buffer.from(line, 'latin1')));
    throw badLine(at + 1, 'it is not UTF-8. Save the file in that encoding');
  }
}
