import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  realpathSync,
  rmdirSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { systemCodeOf } from '../model/errors.js';
import { foldersAbove } from '../model/file-patterns.js';
import { groupBy, unique } from '../model/lists.js';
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

/** A file, with the repository that holds its contents. */
interface Stored extends Entry {
  readonly repository: Repository;
}

interface Listing {
  readonly files: Map<string, Stored>;
  readonly absentSubmodules: string[];
}

export interface Export {
  /** A scratch folder, which starts empty. */
  readonly folder: string;
  /**
   * Makes it hold the files of a commit, those of its submodules included, by writing what differs. Gives the paths
   * that may have changed, and those of the submodules that are not checked out. A file that git does not have is
   * a `GitFailure`, after which the folder is of no more use.
   */
  readonly moveTo: (commit: string) => Promise<{ changed: string[]; absentSubmodules: string[] }>;
}

/** Lets `work` see the files that `root` had at any commits. The checkout is not touched. */
export async function withExport<T>(root: string, work: (exported: Export) => Promise<T>): Promise<T> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'trk-tree-')));
  let held = new Map<string, Stored>();
  const moveTo: Export['moveTo'] = async (commit) => {
    const listing: Listing = { files: new Map(), absentSubmodules: [] };
    await listTree({ folder: root, options: [] }, commit, '', listing);
    const { files, absentSubmodules } = listing;
    // Every link goes first and comes back last, so that nothing is ever written through one.
    const outdated = [...held.values()].filter((file) => !isKept(file, files));
    const arriving = [...files.values()].filter((file) => !isKept(file, held));
    for (const { path } of outdated) removeFile(folder, path);
    await writeFiles(folder, arriving);
    held = files;
    return { changed: unique([...outdated, ...arriving].map(({ path }) => path)), absentSubmodules };
  };
  try {
    return await work({ folder, moveTo });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function isKept({ mode, id, path }: Entry, others: ReadonlyMap<string, Entry>): boolean {
  const other = others.get(path);
  return mode !== LINK_MODE && other?.mode === mode && other.id === id;
}

async function listTree(
  repository: Repository,
  commit: string,
  prefix: string,
  listing: Listing,
): Promise<void> {
  for (const entry of await entriesAt(repository, commit)) {
    const path = prefix + entry.path;
    if (entry.mode !== SUBMODULE_MODE) {
      listing.files.set(path, { ...entry, path, repository });
      continue;
    }
    const source = await submoduleAt(repository, entry.path);
    if (source === undefined) listing.absentSubmodules.push(path);
    else
      await listTree(source, entry.id, `${path}/`, listing).catch((error: unknown) => {
        throw error instanceof GitFailure
          ? new GitFailure(`in the submodule ${entry.path}, ${error.message}`)
          : error;
      });
  }
}

/** Folders that it leaves empty go too, since a file may be about to take their name. */
function removeFile(folder: string, path: string): void {
  rmSync(join(folder, path), { force: true });
  for (const above of foldersAbove(path).slice(1).reverse()) {
    try {
      rmdirSync(join(folder, above));
    } catch {
      return;
    }
  }
}

async function writeFiles(folder: string, files: readonly Stored[]): Promise<void> {
  const links: [path: string, leadsTo: string][] = [];
  for (const [repository, own] of groupBy(files, (file) => file.repository)) {
    for (const batch of batchesOf(own)) {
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
        if (mode === LINK_MODE) links.push([target, content.toString()]);
        else writeFileSync(target, content);
      }
    }
  }
  for (const [path, leadsTo] of links) writeLink(folder, path, leadsTo);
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
