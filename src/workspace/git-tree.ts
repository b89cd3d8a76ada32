import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve, sep } from 'node:path';
import { systemCodeOf } from '../model/errors.js';
import { git, gitBytes, GitFailure, gitPaths, prefixInCheckout } from './git.js';
import { leadsToFileIn } from './walk.js';

const BATCH_BYTES = 64 * 1024 * 1024;
const LINK_MODE = '120000';
const SUBMODULE_MODE = '160000';

interface Entry {
  readonly mode: string;
  readonly id: string;
  readonly size: number;
  readonly path: string;
}

/** Where to run git, and with what options. */
interface Repository {
  readonly folder: string;
  readonly options: readonly string[];
}

interface Export {
  /** Where each symbolic link is to be, and what it leads to. */
  readonly links: [path: string, leadsTo: string][];
  /** Where the submodules would be that are not checked out. */
  readonly absent: string[];
}

/**
 * Gives `work` a scratch folder with the files that `root` had at a commit, those of its submodules included, and
 * the paths of the submodules that are not checked out. The checkout is not touched. A file that git does not have
 * is a `GitFailure`.
 */
export async function withTreeAt<T>(
  root: string,
  commit: string,
  work: (folder: string, absentSubmodules: readonly string[]) => Promise<T>,
): Promise<T> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'trk-tree-')));
  try {
    const made: Export = { links: [], absent: [] };
    await writeTree({ folder: root, options: [] }, commit, folder, made);
    // Links come last, so that nothing is ever written through one.
    for (const [path, leadsTo] of made.links) writeLink(folder, path, leadsTo);
    return await work(
      folder,
      made.absent.map((path) => path.slice(folder.length + 1).replaceAll(sep, '/')),
    );
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

async function writeTree(
  repository: Repository,
  commit: string,
  folder: string,
  made: Export,
): Promise<void> {
  const entries = await entriesAt(repository, commit);
  for (const batch of batchesOf(entries.filter(({ mode }) => mode !== SUBMODULE_MODE))) {
    const output = await gitBytes(
      repository.folder,
      [...repository.options, 'cat-file', '--batch'],
      batch.map(({ id }) => `${id}\n`).join(''),
    );
    let at = 0;
    for (const { mode, size, path } of batch) {
      const start = output.indexOf('\n', at) + 1;
      const [content, target] = [output.subarray(start, start + size), join(folder, path)];
      at = start + size + 1;
      mkdirSync(dirname(target), { recursive: true });
      if (mode === LINK_MODE) made.links.push([target, content.toString()]);
      else writeFileSync(target, content);
    }
  }
  for (const { id, path } of entries.filter(({ mode }) => mode === SUBMODULE_MODE)) {
    const source = await submoduleAt(repository, path);
    if (source === undefined) made.absent.push(join(folder, path));
    else
      await writeTree(source, id, join(folder, path), made).catch((error: unknown) => {
        throw error instanceof GitFailure
          ? new GitFailure(`in the submodule ${path}, ${error.message}`)
          : error;
      });
  }
}

async function entriesAt({ folder, options }: Repository, commit: string): Promise<Entry[]> {
  const lines = (await git(folder, [...options, 'ls-tree', '-r', '-l', '-z', commit]))
    .split('\0')
    .filter(Boolean);
  return lines.flatMap((line) => {
    const [, mode = '', id = '', size = '', path = ''] = /^(\d+) \w+ (\w+) +(\S+)\t(.*)$/s.exec(line) ?? [];
    if (mode !== SUBMODULE_MODE && !/^\d+$/.test(size))
      throw new GitFailure(`the contents of ${path} are missing`);
    return path.split(/[/\\]/).includes('..') ? [] : { mode, id, size: Number(size), path };
  });
}

/** Where git can read a submodule. Undefined for one that is not checked out, which the working tree lacks too. */
async function submoduleAt({ folder }: Repository, path: string): Promise<Repository | undefined> {
  const checkout = join(folder, path);
  if (existsSync(join(checkout, '.git'))) return { folder: checkout, options: [] };
  if (existsSync(checkout) && readdirSync(checkout).length === 0) return undefined;
  // It has been removed or moved since. git keeps the repository of one that was ever checked out.
  const [kept = ''] = await gitPaths(folder, `modules/${prefixInCheckout(folder)}${path}`);
  return existsSync(kept) ? { folder: kept, options: ['--git-dir=.', '--work-tree=.'] } : undefined;
}

/** Windows allows symbolic links only with a privilege. A copy of the file reads the same. */
function writeLink(folder: string, path: string, leadsTo: string): void {
  try {
    symlinkSync(leadsTo, path);
  } catch (error) {
    if (systemCodeOf(error) !== 'EPERM') throw error;
    const target = resolve(dirname(path), leadsTo);
    if (leadsToFileIn(folder, target)) cpSync(target, path);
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
