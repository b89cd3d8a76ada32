import { execFile } from 'node:child_process';
import { promisify } from 'node:util';

/** The commit that a checkout is on, if it is one and git is installed. `rev-parse` runs no hooks or filters. */
export async function headCommit(root: string): Promise<string | undefined> {
  try {
    const { stdout } = await promisify(execFile)('git', [
      '-C',
      root,
      'rev-parse',
      '--verify',
      '--quiet',
      'HEAD',
    ]);
    return stdout.trim();
  } catch {
    return undefined;
  }
}
