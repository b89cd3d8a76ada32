// Raw SQL: every command syncs, and has no other need to start Prisma (docs/performance.md).
import { restoredBases } from '../core/editing/link-basis.js';
import { checkFileChanges, syncFilesSteps, type FileChanges } from '../core/editing/sync.js';
import { TrkError } from '../model/errors.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { checkStorable } from '../model/json.js';
import { counted, listed } from '../model/lists.js';
import { runYielding } from '../model/scheduler.js';
import { commit, type Committed } from './commit.js';
import { copyRows } from './copy.js';
import { departedItems, departedLinks } from './departed.js';
import type { Store } from './store.js';

export interface SyncRequest extends FileChanges {
  readonly project: string;
  readonly actor: string;
  /** The sync count against which the client worked out what changed. */
  readonly expectedSyncCount: number;
  readonly directory?: string | null;
  readonly gitCommit?: string | null;
}

/** The fingerprint of each file as it was last read, by path. */
export async function fingerprintsOf(store: Store, projectId: number): Promise<Record<string, string>> {
  const { rows } = await store.readers.query<{ files: Record<string, string> | null }>(
    'SELECT json_object_agg(path, fingerprint) AS files FROM file WHERE project_id = $1',
    [projectId],
  );
  return rows[0]?.files ?? {};
}

/** Commits what changed in a project's files. The result is its new sync count. */
export function commitFiles(store: Store, request: SyncRequest): Promise<Committed<number>> {
  checkFileChanges(request);
  checkStorable('The directory', request.directory);
  const paths = [...request.files.map((file) => file.path), ...request.removed];
  const named = paths.filter((path) => path !== HISTORY_PATH);
  return commit(store, {
    ...request,
    summarise: () =>
      `Sync ${named.length > 3 ? counted(named.length, 'file') : listed(named) || 'the git history'}`,
    async edit(draft, client) {
      const projectId = draft.base.project.id;
      const { rowCount } = await client.query(
        'UPDATE project SET sync_count = $2 + 1, directory = $3 WHERE id = $1 AND sync_count = $2',
        [projectId, request.expectedSyncCount, request.directory ?? null],
      );
      if (rowCount === 0) {
        throw new TrkError(
          'SYNC_CONFLICT',
          'Another sync came first. Read the fingerprints again, and retry.',
        );
      }
      draft.departed = await departedItems(client, draft.base, request.files);
      await runYielding(syncFilesSteps(draft, request));
      draft.apply({ links: restoredBases(draft.graph, await departedLinks(client, draft, request.files)) });
      await client.query('DELETE FROM file WHERE project_id = $1 AND path = ANY ($2)', [projectId, paths]);
      await copyRows(client, 'file', ['project_id', 'path', 'fingerprint'], request.files, (file) => [
        projectId,
        file.path,
        file.fingerprint,
      ]);
      return request.expectedSyncCount + 1;
    },
  });
}
