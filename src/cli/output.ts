import { mkdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { invalid, TrkError } from '../model/errors.js';

/** Writes the file that `-o` names. A folder gets it as `fileName`. With `isNew`, one that exists is refused. */
export async function saveOutput(
  output: string,
  fileName: string,
  content: string | Buffer,
  isNew = false,
): Promise<string> {
  const { writeFiles } = await import('../workspace/write-files.js');
  const { causeOf } = await import('../workspace/walk.js');
  let path = output;
  try {
    if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) path = resolve(path, basename(fileName));
    const existing = statSync(path, { throwIfNoEntry: false });
    // A file is renamed into place, which would put it where a device or a pipe was.
    if (existing && !existing.isFile())
      throw invalid(`${path} is not a plain file. Leave out -o to write to standard output.`);
    mkdirSync(dirname(path), { recursive: true });
    const real = existing ? realpathSync(path) : resolve(realpathSync(dirname(path)), basename(path));
    writeFiles(dirname(real), [{ path: basename(real), content, isNew }]);
    return path;
  } catch (error) {
    throw error instanceof TrkError ? error : invalid(`${path} cannot be written: ${causeOf(error)}.`);
  }
}
