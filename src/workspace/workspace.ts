import { createHash } from 'node:crypto';
import { existsSync, readFileSync, realpathSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { setImmediate as breathe } from 'node:timers/promises';
import { TrkError } from '../model/errors.js';
import { foldersAbove } from '../model/file-patterns.js';
import type { FileReading } from '../model/reading.js';
import { CONFIG_FILES, DEFAULT_CONFIG, parseConfig, type Config } from '../readers/config.js';
import type { Job } from '../readers/format.js';
import { lookedFor, planFor, runJob, unreadable, type Plan } from '../readers/formats.js';
import type { Contents } from '../readers/source-file.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { contentsOf } from './contents.js';
import { readerEdition } from './edition.js';
import { causeOf, leadsToFileIn, settingIn, walk, type Tree } from './walk.js';

/** A repository on disk, listed but not yet read. */
export interface Workspace extends Plan {
  readonly root: string;
  readonly config: Config;
  readonly tree: Tree;
}

export interface WorkspaceChanges {
  readonly files: FileReading[];
  readonly removed: string[];
}

/** Lists a folder. One that is missing, or that has no planning files, is refused: syncing it would empty a project. */
export function openWorkspace(folder: string): Workspace {
  if (!existsSync(folder)) throw notAProject(folder, 'does not exist');
  if (!statSync(folder).isDirectory()) throw notAProject(folder, 'is not a folder');
  const root = realpathSync(folder);
  const config = configIn(root);
  let tree: Tree;
  try {
    tree = walk(root, config.exclude);
  } catch (error) {
    throw notAProject(folder, `cannot be listed: ${causeOf(error)}`);
  }
  const plan = planFor({ paths: [...tree.files.keys()], config, setting: (path) => settingIn(root, path) });
  if (plan.formats.length === 0) throw notAProject(folder, 'has no planning files that trk knows', config);
  return { root, config, tree, ...plan };
}

export function notAProject(folder: string, problem: string, config = DEFAULT_CONFIG): TrkError {
  const places = lookedFor(config).map(([format, paths]) => `\n  ${format}: ${paths.join(', ')}`);
  return new TrkError('UNRECOGNISED_FOLDER', `${resolve(folder)} ${problem}. Looked for:${places.join('')}`);
}

function configIn(root: string): Config {
  const name = CONFIG_FILES.find((each) => leadsToFileIn(root, join(root, each)));
  return name === undefined ? DEFAULT_CONFIG : parseConfig(name, readFileSync(join(root, name)));
}

/** The project that a folder lies in: the nearest folder with planning files, up to the top of its git checkout. */
export function findWorkspace(start: string): Workspace | undefined {
  const signs = [...CONFIG_FILES, '.adr-dir', ...lookedFor(DEFAULT_CONFIG).flatMap(([, paths]) => paths)];
  for (let folder = resolve(start); ; folder = dirname(folder)) {
    const isTop = existsSync(join(folder, '.git'));
    try {
      if (isTop || signs.some((sign) => existsSync(join(folder, sign)))) return openWorkspace(folder);
    } catch (error) {
      if (!(error instanceof TrkError && error.code === 'UNRECOGNISED_FOLDER')) throw error;
    }
    if (isTop || dirname(folder) === folder) return undefined;
  }
}

export interface ReadOptions {
  /** The hashes of files that are known not to have changed, by path. Those of the rest are added. */
  readonly hashes?: Map<string, string>;
  readonly onProgress?: (done: number, total: number) => void;
}

const TURN_MILLISECONDS = 10;

/** Reads the files whose fingerprints are not the `known` ones, and names the known files that are gone. */
export async function readChanges(
  workspace: Workspace,
  known: ReadonlyMap<string, string>,
  { hashes = new Map(), onProgress }: ReadOptions = {},
): Promise<WorkspaceChanges> {
  const { jobs, config, tree, root } = workspace;
  const contents = contentsOf(tree.files, hashes);
  const settings = shortHash(readerEdition() + JSON.stringify(config) + settingIn(root, '.adr-dir'));
  const files: FileReading[] = [];

  let turnStarted = performance.now();
  for (const [done, job] of jobs.entries()) {
    if (!known.has(job.path) || known.get(job.path) !== fingerprintOf(job, contents, settings)) {
      files.push({ ...runJob(job, config, contents), fingerprint: fingerprintOf(job, contents, settings) });
    }
    // A server goes on answering while it reads a large repository.
    if (performance.now() - turnStarted < TURN_MILLISECONDS) continue;
    onProgress?.(done, jobs.length);
    await breathe();
    turnStarted = performance.now();
  }
  for (const [path, cause] of tree.closedFolders) {
    if (known.get(path) !== cause)
      files.push({ ...unreadable(path, new Unreadable(cause)), fingerprint: cause });
  }

  const present = new Set([...jobs.map((job) => job.path), ...tree.closedFolders.keys()]);
  const isOutOfSight = (path: string): boolean =>
    foldersAbove(path).some((folder) => tree.closedFolders.has(folder));
  return { files, removed: [...known.keys()].filter((path) => !present.has(path) && !isOutOfSight(path)) };
}

function fingerprintOf({ path, consults = [] }: Job, contents: Contents, settings: string): string {
  const hashOf = (each: string): string => {
    try {
      return contents.sha256(each);
    } catch (error) {
      return (error as Unreadable).message;
    }
  };
  return shortHash([settings, hashOf(path), ...consults.flatMap((each) => [each, hashOf(each)])].join('\n'));
}

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest().toString('base64url', 0, 15);
}
