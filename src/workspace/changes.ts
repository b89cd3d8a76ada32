import { foldersAbove } from '../model/file-patterns.js';
import { HISTORY_PATH } from '../model/file-report.js';
import type { FileReading } from '../model/reading.js';
import { createYielder, runYielding } from '../model/scheduler.js';
import { contentsOf } from './contents.js';
import { gitStateOf, type GitState } from './git-history.js';
import { GitFailure } from './git.js';
import { findSourcesSteps, type FingerprintedJob } from './sources.js';
import { newWatchState, type WatchState } from './watch-state.js';
import type { Workspace } from './workspace.js';

export interface WorkspaceChanges {
  readonly files: FileReading[];
  readonly removed: string[];
  readonly gitCommit: string | undefined;
}

export interface ReadOptions {
  /** Its `reading` has to be the one that made the known fingerprints. It is replaced by this one. */
  readonly watched?: WatchState;
  /** The history to read, when it is not that of the workspace's own checkout. */
  readonly gitState?: GitState;
  readonly onProgress?: (done: number, total: number) => void;
}

const FILES_PER_REPORT = 250;

/** Reads the files whose fingerprints are not the `known` ones, and names the known files that are gone. */
export async function readChanges(
  workspace: Workspace,
  known: ReadonlyMap<string, string>,
  { watched = newWatchState(), onProgress, ...options }: ReadOptions = {},
): Promise<WorkspaceChanges> {
  const { tree, root } = workspace;
  const { hashes, reading: last, edited } = watched;
  const contents = contentsOf(tree.files, hashes);
  const sources = last?.sources ?? (await runYielding(findSourcesSteps(workspace, contents)));
  const paths = last ? new Set([...edited].flatMap((path) => sources.dependingOn(path))) : sources.paths;

  const files: FileReading[] = [];
  const hasChanged = (source: FingerprintedJob): boolean =>
    !known.has(source.path) || known.get(source.path) !== source.fingerprint();
  const read = async (source: FingerprintedJob): Promise<FileReading> => ({
    ...(await source.read()),
    fingerprint: source.fingerprint(),
  });
  const readHistory = async (): Promise<[GitState | GitFailure | undefined, FileReading?]> => {
    if (last && !edited.has(HISTORY_PATH)) return [last.gitState];
    const state = options.gitState ?? (await gitStateOf(root));
    const source = state && sources.history(state, contents);
    return [state, source && hasChanged(source) ? await read(source) : undefined];
  };
  const readFiles = async (): Promise<void> => {
    const giveWay = createYielder();
    let done = 0;
    for (const path of paths) {
      const source = sources.at(path, contents);
      if (hasChanged(source)) files.push(await read(source));
      if (++done % FILES_PER_REPORT === 0) onProgress?.(done, paths.size);
      const pause = giveWay();
      if (pause) await pause;
    }
  };
  // git runs while the files are read.
  const [[gitState, history]] = await Promise.all([readHistory(), readFiles()]);
  if (history) files.push(history);
  watched.reading = { sources, gitState };

  const isGone = (path: string): boolean =>
    path === HISTORY_PATH
      ? !gitState
      : !sources.paths.has(path) && !foldersAbove(path).some((folder) => tree.closedFolders.has(folder));
  const removed = (last ? [HISTORY_PATH].filter((path) => known.has(path)) : [...known.keys()]).filter(
    isGone,
  );
  return { files, removed, gitCommit: gitState instanceof GitFailure ? undefined : gitState?.commit };
}
