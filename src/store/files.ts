// Raw SQL: every command syncs, and has no other need to start Prisma (docs/performance.md).
import type pg from 'pg';
import { restoredBases } from '../core/editing/link-basis.js';
import { checkFileChanges, syncFilesSteps, type FileChanges } from '../core/editing/sync.js';
import { checkSourceName, notReplayable } from '../model/branches.js';
import { invalid, TrkError } from '../model/errors.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { checkStorable } from '../model/json.js';
import { counted, listed } from '../model/lists.js';
import { runYielding } from '../model/scheduler.js';
import { commit, type Committed } from './commit.js';
import { copyRows } from './copy.js';
import { departedItems, departedLinks } from './departed.js';
import { keepFigures } from './figures.js';
import { recordSync, type SyncedFrom } from './repositories.js';
import type { Store } from './store.js';

export interface SyncRequest extends FileChanges, SyncedFrom {
  readonly project: string;
  readonly actor: string;
  /** The sync count against which the client worked out what changed. */
  readonly expectedSyncCount: number;
  /** Which of the project's repositories the files are from. Its own, unless given. */
  readonly source?: string | null;
  /** Given when the files are those of a commit in git's history. */
  readonly replay?: { readonly subject: string } | null;
}

/** The fingerprint of each file of one repository as it was last read, by path. */
export async function fingerprintsOf(
  store: Store,
  projectId: number,
  source?: string | null,
): Promise<Record<string, string>> {
  if (typeof source === 'string') checkSourceName(source);
  const { rows } = await store.readers.query<{ files: Record<string, string> | null }>(
    'SELECT json_object_agg(path, fingerprint) AS files FROM file WHERE project_id = $1 AND source = $2',
    [projectId, source ?? ''],
  );
  return rows[0]?.files ?? {};
}

/** Commits what changed in a project's files. The result is its new sync count. */
export function commitFiles(store: Store, request: SyncRequest): Promise<Committed<number>> {
  const { replay, files, directory, gitCommit, committedAt, rootCommit, origin } = request;
  checkFileChanges(request);
  checkStorable('The directory or a git commit', [directory, gitCommit, rootCommit, origin].join());
  if (typeof request.source === 'string') checkSourceName(request.source);
  if (replay && !(gitCommit && committedAt)) throw invalid('A replay needs `gitCommit` and `committedAt`.');
  const source = request.source ?? '';
  const paths = [...files.map((file) => file.path), ...request.removed];
  const named = paths.filter((path) => path !== HISTORY_PATH);
  return commit(store, {
    ...request,
    at: (replay && committedAt) ?? undefined,
    summarise: () =>
      replay?.subject ??
      `Sync ${named.length > 3 ? counted(named.length, 'file') : listed(named) || 'the git history'}`,
    async edit(draft, client, ahead) {
      const projectId = draft.base.project.id;
      await takeTurn(client, projectId, request);
      await checkOwnership(client, projectId, source, paths);
      const storeFingerprints = async (): Promise<void> => {
        await client.query('DELETE FROM file WHERE project_id = $1 AND path = ANY ($2)', [projectId, paths]);
        await copyRows(client, 'file', ['project_id', 'path', 'fingerprint', 'source'], files, (file) => [
          projectId,
          file.path,
          file.fingerprint,
          source,
        ]);
      };
      const isFirst = draft.base.revision === 0;
      draft.keepsBases = !replay;
      if (isFirst) ahead.start(storeFingerprints);
      else draft.departed = await departedItems(client, draft.base, files);
      await runYielding(syncFilesSteps(draft, { ...request, afresh: Boolean(replay) }));
      if (!isFirst && !replay)
        draft.apply({ links: restoredBases(draft.graph, await departedLinks(client, draft, files)) });
      if (!isFirst) await storeFingerprints();
      return request.expectedSyncCount + 1;
    },
    async finish({ before, graph }, client) {
      const { project, revision } = graph;
      await recordSync(client, { projectId: project.id, source, revision }, request);
      if (graph === before) return;
      await keepFigures(client, graph);
      if (replay) await client.query('UPDATE project SET replayed = revision WHERE id = $1', [project.id]);
    },
  });
}

/** Raises the sync count, unless this sync may not be the next. */
async function takeTurn(client: pg.ClientBase, projectId: number, request: SyncRequest): Promise<void> {
  const { rows } = await client.query<{ isReplayable: boolean }>(
    `UPDATE project SET sync_count = $2 + 1, directory = CASE WHEN $4::text IS NULL THEN $3 ELSE directory END
     WHERE id = $1 AND sync_count = $2 RETURNING replayed = revision AS "isReplayable"`,
    [projectId, request.expectedSyncCount, request.directory, request.source],
  );
  if (!rows[0])
    throw new TrkError('SYNC_CONFLICT', 'Another sync came first. Read the fingerprints again, and retry.');
  if (request.replay && !rows[0].isReplayable) throw notReplayable(request.project);
}

async function checkOwnership(
  client: pg.ClientBase,
  projectId: number,
  source: string,
  paths: readonly string[],
): Promise<void> {
  const stray = source && paths.find((path) => !path.startsWith(`${source}/`));
  if (stray)
    throw invalid(`The paths of the source ${source} start with "${source}/", and ${stray} does not.`);
  const { rows } = await client.query<{ path: string; source: string }>(
    'SELECT path, source FROM file WHERE project_id = $1 AND path = ANY ($2) AND source <> $3 LIMIT 1',
    [projectId, paths, source],
  );
  if (!rows[0]) return;
  const owner = rows[0].source ? `the source ${rows[0].source}` : "the project's own repository";
  throw invalid(
    `${rows[0].path} belongs to ${owner}. Give the source a name that is no folder of the project's own repository, ` +
      'or list that folder under `exclude` in trk.yaml.',
  );
}
