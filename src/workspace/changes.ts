import { existsSync } from 'node:fs';
import { foldersAbove } from '../model/file-patterns.js';
import { HISTORY_PATH } from '../model/file-report.js';
import type { FileReading } from '../model/reading.js';
import { createYielder, forEachSteps, runYielding } from '../model/scheduler.js';
import { DECISIONS_FILE } from '../readers/native/link-decisions.js';
import type { Parse } from '../readers/symbols/parse.js';
import { contentsOf } from './contents.js';
import { gitStateOf, type GitState } from './git-history.js';
import { GitFailure } from './git.js';
import { forgetResults } from './job-results.js';
import { namedFilesIn, ownFingerprint, withNamedFiles } from './named-symbols.js';
import { ParallelParser } from './parallel-parsing.js';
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
  /** Where to keep what was read of the history, for later commands. */
  readonly cacheFolder?: string;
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
  const isHistoryKept = last !== undefined && !edited.has(HISTORY_PATH);
  const [gitState, sources] = await Promise.all([
    isHistoryKept ? last.gitState : (options.gitState ?? gitStateOf(root)),
    last?.sources ?? runYielding(findSourcesSteps(workspace, contents)),
  ]);
  const paths = last ? new Set([...edited].flatMap((path) => sources.dependingOn(path))) : sources.paths;

  const hasChanged = (source: FingerprintedJob): boolean =>
    !known.has(source.path) || ownFingerprint(known.get(source.path)) !== source.fingerprint();
  const read = async (source: FingerprintedJob, parse?: Parse): Promise<FileReading> => {
    // The fingerprint is taken before anything else can read the file again, and find it changed.
    const [reading, own] = [source.read(parse), source.fingerprint()];
    const result = await reading;
    return { ...result, fingerprint: withNamedFiles(own, result, tree.files.has(DECISIONS_FILE)) };
  };
  const readGit = async (filesRead: Promise<unknown>): Promise<FileReading | undefined> => {
    if (isHistoryKept || !gitState) return undefined;
    const source = sources.history(gitState, contents, { cacheFolder: options.cacheFolder, filesRead });
    return hasChanged(source) ? read(source) : undefined;
  };
  const naming = namedFilesIn(known);
  const namedBefore = new Set([...naming.values()].flat());
  const sourceAt = (path: string): FingerprintedJob => sources.at(path, contents, namedBefore.has(path));
  const readFiles = async (): Promise<FileReading[]> => {
    const changed: string[] = [];
    await runYielding(
      forEachSteps(paths, (path) => (!known.has(path) || hasChanged(sourceAt(path))) && changed.push(path)),
    );
    const parser = new ParallelParser();
    let done = 0;
    const count = (): void => void (++done % FILES_PER_REPORT === 0 && onProgress?.(done, changed.length));
    // Source files come late in the list. Reading them first gives the other threads their work.
    const [readings, giveWay] = [[] as Promise<FileReading>[], createYielder()];
    for (const path of changed.toReversed()) {
      const reading = read(sourceAt(path), parser.parse);
      readings.push(reading);
      reading.then(count, count);
      const pause = giveWay();
      if (pause) await pause;
    }
    await parser.finish();
    return Promise.all(readings.reverse());
  };
  const readNewlyNamed = async (hasHistory: boolean): Promise<void> => {
    for (const { path } of files) naming.delete(path);
    const still = [...naming].filter(([path]) =>
      path === HISTORY_PATH ? hasHistory : sources.paths.has(path),
    );
    const added = namedFilesIn(files.map(({ path, fingerprint }) => [path, fingerprint] as const));
    const named = new Set([...still, ...added].flatMap(([, each]) => each));
    for (const path of new Set([...named, ...namedBefore])) {
      if (named.has(path) === namedBefore.has(path) || !sources.paths.has(path)) continue;
      const at = files.findIndex((file) => file.path === path);
      files[at < 0 ? files.length : at] = await read(sources.at(path, contents, named.has(path)));
    }
  };
  // git runs while the files are read.
  const reading = readFiles();
  const [history, all] = await Promise.all([readGit(reading), reading]);
  // A watcher is about to hear that the file is gone, and will then list the repository again.
  const files = all.filter(
    ({ path, unreadable }) => !(last && unreadable && hasVanished(tree.files.get(path))),
  );
  if (history) files.push(history);
  await readNewlyNamed(gitState !== undefined);
  forgetResults(contents);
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

function hasVanished(onDisk: string | undefined): boolean {
  return onDisk !== undefined && !existsSync(onDisk);
}
