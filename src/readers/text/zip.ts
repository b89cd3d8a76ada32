import { Readable } from 'node:stream';
import { Unreadable } from './unreadable.js';

export function isZip(bytes: Buffer): boolean {
  return bytes.toString('latin1', 0, 4) === 'PK\x03\x04';
}

export interface Archive {
  /** Of all its files. */
  readonly names: readonly string[];
  /** The contents of those that were asked for. */
  readonly parts: ReadonlyMap<string, Buffer>;
}

/**
 * Unpacks some files of an archive, and gives undefined if it is damaged. It counts the bytes as they come, and throws
 * past the limit, since the sizes that an archive states need not be true.
 */
export async function unpack(
  bytes: Buffer,
  isWanted: (name: string) => boolean,
  limit: number,
): Promise<Archive | undefined> {
  const { default: JSZip } = await import('jszip');
  const parts = new Map<string, Buffer>();
  let size = 0;
  try {
    const files = Object.values((await JSZip.loadAsync(bytes)).files).filter(({ dir }) => !dir);
    for (const file of files.filter(({ name }) => isWanted(name))) {
      const chunks: Buffer[] = [];
      for await (const chunk of new Readable().wrap(file.nodeStream()) as AsyncIterable<Buffer>) {
        if ((size += chunk.length) > limit)
          throw new Unreadable(`it unpacks to more than ${limit >> 20} MiB`);
        chunks.push(chunk);
      }
      parts.set(file.name, Buffer.concat(chunks));
    }
    return { names: files.map(({ name }) => name), parts };
  } catch (error) {
    if (error instanceof Unreadable) throw error;
    return undefined;
  }
}
