import { statSync, unwatchFile, watchFile } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import watcher from '@parcel/watcher';
import { foldersAbove } from '../model/file-patterns.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { forEach, inTurns } from '../model/turns.js';
import type { Watched } from './changes.js';
import { git } from './git.js';
import { leadsToFileIn } from './walk.js';
import { decidesReading, openingWorkspace, outlasts, type Workspace } from './workspace.js';

/** Long enough for an editor's save, which may be a write and a rename, to arrive as one change. */
const SETTLE_MILLISECONDS = 25;
const COMMIT_POLL_MILLISECONDS = 500;
const RETRY_MILLISECONDS = 2000;

export interface WatchHandlers {
  /** Takes in the repository as it now is. `watched.last` is there only if the last call worked, on this workspace. */
  onChange(workspace: Workspace, watched: Watched): Promise<void>;
  /** Listing the repository or `onChange` failed. It is tried again shortly, until it works. */
  onError(error: unknown): void;
}

export interface Watch {
  /** Resolves once a call to `onChange` that is under way has ended. */
  close(): Promise<void>;
}

/**
 * Calls `onChange` at once, and again whenever files change. Calls never overlap: what changes during one is
 * gathered for the next. If the first call fails, so does this.
 */
export async function watch(root: string, handlers: WatchHandlers): Promise<Watch> {
  const hashes = new Map<string, string>();
  let changed = new Set<string>();
  let listening: { subscription: watcher.AsyncSubscription; folders: ReadonlySet<string> } | undefined;
  let last:
    | { readonly workspace: Workspace; readonly gitStamp: string; readonly reading: Watched['last'] }
    | undefined;
  let timer: NodeJS.Timeout | undefined;
  let closed = false;

  const pathOf = (onDisk: string): string => relative(root, onDisk).split(sep).join('/').normalize('NFC');
  const schedule = (delay: number): void => {
    clearTimeout(timer);
    if (!closed) timer = setTimeout(() => void (running = running.then(refresh).catch(retry)), delay);
  };
  const retry = (error: unknown): void => {
    handlers.onError(error);
    schedule(changed.size > 0 ? SETTLE_MILLISECONDS : RETRY_MILLISECONDS);
  };
  const notice: watcher.SubscribeCallback = (error, events) => {
    if (changed.size === 0) schedule(SETTLE_MILLISECONDS);
    // After an error, events may have been lost anywhere below the root.
    if (error) changed.add('');
    else for (const { path } of events) changed.add(pathOf(path));
  };

  async function refresh(): Promise<void> {
    const paths = changed;
    changed = new Set();
    const gitStamp = gitFiles.map(stampOf).join();
    const edited = last && editsAmong(last.workspace, paths);
    // A folder that was no checkout at the start may have become one.
    if (edited && (gitStamp !== last?.gitStamp || gitFiles.length === 0)) edited.add(HISTORY_PATH);
    // A listing is large, so the old one is let go before another is made.
    const kept = edited && last;
    last = undefined;
    const workspace = kept?.workspace ?? (await listAgain(paths));
    for (const path of [...(edited ?? []), ...workspace.tree.links]) hashes.delete(path);
    const watched: Watched = { hashes, last: kept?.reading, edited: edited ?? new Set() };
    await handlers.onChange(workspace, watched);
    last = { workspace, gitStamp, reading: watched.last };
  }

  async function listAgain(paths: Set<string>): Promise<Workspace> {
    const isStale = (path: string): boolean =>
      paths.has(path) || foldersAbove(path).some((folder) => paths.has(folder));
    await inTurns(
      forEach(hashes.keys(), (path) => {
        if (isStale(path)) hashes.delete(path);
      }),
    );
    let workspace = await inTurns(openingWorkspace(root));
    // The watcher can miss a folder that arrives with folders already in it, and cannot change what it ignores.
    while (
      [...workspace.tree.folders].some(
        (folder) => !listening?.folders.has(folder) || paths.has(pathOf(folder)),
      )
    ) {
      await listening?.subscription.unsubscribe();
      listening = undefined;
      const ignore = ['**/.git/**', '**/node_modules/**', ...workspace.tree.ignoredFolders];
      listening = {
        subscription: await watcher.subscribe(root, notice, { ignore }),
        folders: workspace.tree.folders,
      };
      hashes.clear();
      paths.clear();
      workspace = await inTurns(openingWorkspace(root));
    }
    return workspace;
  }

  // A commit or a staged rename changes no file of the working tree, but may change its links.
  const gitFiles = await git(root, ['rev-parse', '--git-path', 'logs/HEAD', '--git-path', 'index']).then(
    (paths) =>
      paths
        .trim()
        .split('\n')
        .map((path) => resolve(root, path)),
    () => [],
  );
  const committed = (): void => schedule(SETTLE_MILLISECONDS);
  for (const path of gitFiles) watchFile(path, { interval: COMMIT_POLL_MILLISECONDS }, committed);

  let running = refresh();
  const close = async (): Promise<void> => {
    closed = true;
    for (const path of gitFiles) unwatchFile(path, committed);
    clearTimeout(timer);
    await running.catch(() => undefined);
    await listening?.subscription.unsubscribe();
  };
  await running.catch(async (error: unknown) => {
    await close();
    throw error;
  });
  return { close };
}

/** The files to read again, if nothing has happened but edits. Otherwise the repository has to be listed again. */
function editsAmong(workspace: Workspace, paths: ReadonlySet<string>): Set<string> | undefined {
  const { root, tree } = workspace;
  // A link changes with its target, and may stand for a setting.
  const isPlainLink = (path: string): boolean =>
    !decidesReading(workspace, path) && leadsToFileIn(root, tree.files.get(path) ?? '');
  if (!tree.links.every(isPlainLink) || tree.deadLinks.some((onDisk) => leadsToFileIn(root, onDisk)))
    return undefined;
  try {
    return [...paths].every((path) => outlasts(workspace, path))
      ? new Set([...paths, ...tree.links])
      : undefined;
  } catch {
    // A path could not be looked at, which listing will report.
    return undefined;
  }
}

function stampOf(path: string): string {
  const { mtimeMs, size, ino } = statSync(path, { throwIfNoEntry: false }) ?? {};
  return [mtimeMs, size, ino].join();
}
