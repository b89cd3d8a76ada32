import { setImmediate as breathe } from 'node:timers/promises';
import { foldersAbove } from '../model/file-patterns.js';
import type { FileReading } from '../model/reading.js';
import { contentsOf } from './contents.js';
import { stagedRenames, type GitState } from './git-history.js';
import { headCommit } from './git.js';
import { sourcesOf } from './sources.js';
import type { Workspace } from './workspace.js';

export interface WorkspaceChanges {
  readonly files: FileReading[];
  readonly removed: string[];
  readonly gitCommit: string | undefined;
}

export interface ReadOptions {
  /** The hashes of files that are known not to have changed, by path. Those of the rest are added. */
  readonly hashes?: Map<string, string>;
  /** The history to read, when it is not that of the workspace's own checkout. */
  readonly gitState?: GitState;
  readonly onProgress?: (done: number, total: number) => void;
}

const TURN_MILLISECONDS = 10;

/** Reads the files whose fingerprints are not the `known` ones, and names the known files that are gone. */
export async function readChanges(
  workspace: Workspace,
  known: ReadonlyMap<string, string>,
  { hashes = new Map(), onProgress, ...options }: ReadOptions = {},
): Promise<WorkspaceChanges> {
  const { tree, root } = workspace;
  const gitState = options.gitState ?? (await gitStateOf(root));
  const sources = sourcesOf(workspace, contentsOf(tree.files, hashes), gitState);
  const files: FileReading[] = [];

  let turnStarted = performance.now();
  for (const [done, source] of sources.entries()) {
    if (!known.has(source.path) || known.get(source.path) !== source.fingerprint()) {
      files.push({ ...(await source.read()), fingerprint: source.fingerprint() });
    }
    // A server goes on answering while it reads a large repository.
    if (performance.now() - turnStarted < TURN_MILLISECONDS) continue;
    onProgress?.(done, sources.length);
    await breathe();
    turnStarted = performance.now();
  }

  const present = new Set(sources.map(({ path }) => path));
  const isOutOfSight = (path: string): boolean =>
    foldersAbove(path).some((folder) => tree.closedFolders.has(folder));
  const removed = [...known.keys()].filter((path) => !present.has(path) && !isOutOfSight(path));
  return { files, removed, gitCommit: gitState?.commit };
}

async function gitStateOf(root: string): Promise<GitState | undefined> {
  const commit = await headCommit(root);
  return commit === undefined
    ? undefined
    : { root, commit, staged: await stagedRenames(root, commit).catch(() => []) };
}
