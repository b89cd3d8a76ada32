import type { ResultOf, VariablesOf } from 'gql.tada';
import { join } from 'node:path';
import { TrkError } from '../model/errors.js';
import { counted } from '../model/lists.js';
import { homeFolder } from '../store/location.js';
import { readChanges } from '../workspace/changes.js';
import { newWatchState, type StoredFiles, type WatchState } from '../workspace/watch-state.js';
import type { Workspace } from '../workspace/workspace.js';
import { ask, graphql, type Client } from './client.js';

const STATE = graphql(`
  query SyncState($project: String!) {
    project(slug: $project) {
      createdAt
      directory
      syncCount
      fingerprints
    }
  }
`);

const HEAD = graphql(`
  query SyncHead($project: String!) {
    project(slug: $project) {
      revision
      createdAt
      directory
      syncCount
    }
  }
`);

const CREATE = graphql(`
  mutation CreateProject($project: String!) {
    createProject(input: { slug: $project }) {
      slug
    }
  }
`);

const SYNC = graphql(`
  mutation SyncFiles($input: SyncFilesInput!) {
    syncFiles(input: $input) {
      revision
      changed
      syncCount
    }
  }
`);

const MAX_ATTEMPTS = 20;

export interface Synced {
  readonly revision: number;
  readonly changed: boolean;
  readonly filesRead: number;
  readonly filesRemoved: number;
}

export interface SyncOptions {
  /** With it, the project's fingerprints are asked for only if another sync has come between. */
  readonly watched?: WatchState;
  readonly onProgress?: (step: string) => void;
}

/** Sends a project the files that differ from those it last saw. The project is created if need be. */
export async function sync(
  client: Client,
  project: string,
  workspace: Workspace,
  { watched = newWatchState(), onProgress }: SyncOptions = {},
): Promise<Synced> {
  for (let attempt = 1; ; attempt++) {
    const { stored } = watched;
    watched.stored = undefined;
    const kept = stored && (await revisionIn(stored, client, project)) !== undefined ? stored : undefined;
    if (!kept) watched.reading = undefined;
    try {
      const before = kept ?? (await stateOf(client, project));
      const { synced, state } = await syncAgainst(before, client, project, workspace, {
        watched,
        onProgress,
      });
      watched.stored = state;
      return synced;
    } catch (error) {
      // Most often a server that watches the same folder was just ahead, and there is then nothing left to send.
      if (!hasCode(error, 'SYNC_CONFLICT') || attempt === MAX_ATTEMPTS) throw error;
    }
  }
}

async function syncAgainst(
  state: StoredFiles,
  client: Client,
  project: string,
  workspace: Workspace,
  { watched, onProgress }: SyncOptions,
): Promise<{ synced: Synced; state: StoredFiles }> {
  const { fingerprints } = state;
  const { files, removed, gitCommit } = await readChanges(workspace, fingerprints, {
    watched,
    cacheFolder: join(homeFolder(process.env), 'history'),
    onProgress: (done, total) => onProgress?.(`Reading files: ${done} of ${total}`),
  });
  const counts = { filesRead: files.length, filesRemoved: removed.length };
  if (files.length + removed.length === 0 && state.directory === workspace.root) {
    const revision = await revisionIn(state, client, project);
    if (revision === undefined) throw new TrkError('SYNC_CONFLICT', 'Another sync came first.');
    return { synced: { revision, changed: false, ...counts }, state };
  }
  onProgress?.(`Storing ${counted(files.length, 'file')}`);
  const input = {
    project,
    expectedSyncCount: state.syncCount,
    directory: workspace.root,
    gitCommit,
    // A reading is the input as it stands, but for its dates, which JSON turns to text.
    files: files as unknown as VariablesOf<typeof SYNC>['input']['files'],
    removed,
  };
  const { revision, changed, syncCount } = (await ask(client, SYNC, { input })).syncFiles;
  for (const { path, fingerprint } of files) fingerprints.set(path, fingerprint);
  for (const path of removed) fingerprints.delete(path);
  return {
    synced: { revision, changed, ...counts },
    state: { ...state, syncCount, directory: workspace.root },
  };
}

/** The project's latest revision, if it is still in a state. The count alone would not tell: a new project starts it again. */
async function revisionIn(state: StoredFiles, client: Client, project: string): Promise<number | undefined> {
  const head = await ask(client, HEAD, { project }).then(
    (data) => data.project,
    (error: unknown) => (hasCode(error, 'NOT_FOUND') ? null : Promise.reject(error as Error)),
  );
  const isSame = (['createdAt', 'directory', 'syncCount'] as const).every(
    (name) => head?.[name] === state[name],
  );
  return isSame ? head?.revision : undefined;
}

async function stateOf(client: Client, project: string): Promise<StoredFiles> {
  const read = async (): Promise<StoredFiles> => {
    const state = (await ask(client, STATE, { project })).project as NonNullable<
      ResultOf<typeof STATE>['project']
    >;
    return { ...state, fingerprints: new Map(Object.entries(state.fingerprints as Record<string, string>)) };
  };
  return read().catch(async (error: unknown) => {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
    await ask(client, CREATE, { project }).catch((refusal: unknown) => {
      if (!hasCode(refusal, 'ALREADY_EXISTS')) throw hasCode(refusal, 'FORBIDDEN') ? error : refusal;
    });
    return read();
  });
}

function hasCode(error: unknown, code: TrkError['code']): boolean {
  return error instanceof TrkError && error.code === code;
}
