import { mkdirSync, mkdtempSync, realpathSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { git, gitBytes } from './git.js';

const BATCH_BYTES = 64 * 1024 * 1024;
const LINK_MODE = '120000';

interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly size: number;
  readonly path: string;
}

/** Gives `work` a scratch folder with the files that `root` had at a commit. The checkout is not touched. */
export async function withTreeAt<T>(
  root: string,
  commit: string,
  work: (folder: string) => Promise<T>,
): Promise<T> {
  const entries = (await git(root, ['ls-tree', '-r', '-l', '-z', commit]))
    .split('\0')
    .flatMap((line): Entry[] => {
      const [, mode = '', id = '', size, path] = /^(\d+) blob (\w+) +(\d+)\t(.*)$/s.exec(line) ?? [];
      return path === undefined || path.split(/[/\\]/).includes('..')
        ? []
        : [{ mode, id, size: Number(size), path }];
    });
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'trk-tree-')));
  try {
    const links: [string, string][] = [];
    for (const batch of batchesOf(entries)) {
      const output = await gitBytes(root, ['cat-file', '--batch'], batch.map(({ id }) => `${id}\n`).join(''));
      let at = 0;
      for (const { mode, size, path } of batch) {
        const start = output.indexOf('\n', at) + 1;
        const [content, target] = [output.subarray(start, start + size), join(folder, path)];
        at = start + size + 1;
        mkdirSync(dirname(target), { recursive: true });
        if (mode === LINK_MODE) links.push([content.toString(), target]);
        else writeFileSync(target, content);
      }
    }
    // Links come last, so that nothing is ever written through one.
    for (const [leadsTo, path] of links) symlinkSync(leadsTo, path);
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function batchesOf(entries: readonly Entry[]): Entry[][] {
  const batches: Entry[][] = [];
  let bytes = Infinity;
  for (const entry of entries) {
    if (bytes > BATCH_BYTES) {
      batches.push([]);
      bytes = 0;
    }
    batches.at(-1)?.push(entry);
    bytes += entry.size;
  }
  return batches;
}
