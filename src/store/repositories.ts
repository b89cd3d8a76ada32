// What a project knows of git. Raw SQL: every command reads or writes this, and has no other need to start Prisma.
import type DataLoader from 'dataloader';
import type pg from 'pg';
import { invalid, TrkError } from '../model/errors.js';
import { groupBy, unique } from '../model/lists.js';
import { batched, projectsWhere } from './loaders.js';
import type { Project, Repository } from './prisma/client.js';
import type { Store } from './store.js';

export type { Repository };

const COLUMNS = `project_id AS "projectId", source, tracked_branch AS "trackedBranch", directory,
  git_commit AS "gitCommit", committed_at AS "committedAt", root_commit AS "rootCommit", origin`;
const HASH = /^[\da-f]{4,64}$/;

export interface RepositoryLoaders {
  readonly repositories: DataLoader<number, Repository[]>;
  /** The views of a project's branches. */
  readonly views: DataLoader<number, Project[]>;
}

export function createRepositoryLoaders(pool: pg.Pool): RepositoryLoaders {
  return {
    repositories: batched(async (ids) => {
      const { rows } = await pool.query<Repository>(
        `SELECT ${COLUMNS} FROM repository WHERE project_id = ANY ($1) ORDER BY source COLLATE "C"`,
        [unique(ids)],
      );
      const byProject = groupBy(rows, (row) => row.projectId);
      return (id) => byProject.get(id) ?? [];
    }),
    views: batched(async (ids) => {
      const views = await projectsWhere(pool, 'parent_id = ANY ($1)', [unique(ids)]);
      const byParent = groupBy(views, (view) => view.parentId);
      return (id) => byParent.get(id) ?? [];
    }),
  };
}

export async function repositoryOf(
  client: pg.ClientBase | pg.Pool,
  projectId: number,
  source: string,
): Promise<Repository | undefined> {
  const statement = `SELECT ${COLUMNS} FROM repository WHERE project_id = $1 AND source = $2`;
  return (await client.query<Repository>(statement, [projectId, source])).rows[0];
}

export async function setTrackedBranch(
  client: pg.ClientBase,
  projectId: number,
  source: string,
  branch: string,
): Promise<void> {
  await client.query(
    `INSERT INTO repository (project_id, source, tracked_branch) VALUES ($1, $2, $3)
     ON CONFLICT (project_id, source) DO UPDATE SET tracked_branch = $3`,
    [projectId, source, branch],
  );
}

export type SyncedFrom = Partial<
  Pick<Repository, 'directory' | 'gitCommit' | 'committedAt' | 'rootCommit' | 'origin'>
>;

/** Notes where a sync came from, and the revision that it left. */
export async function recordSync(
  client: pg.ClientBase,
  { projectId, source, revision }: { projectId: number; source: string; revision: number },
  { directory, gitCommit, committedAt, rootCommit, origin }: SyncedFrom,
): Promise<void> {
  await client.query(
    `WITH noted AS (
       INSERT INTO synced_commit (project_id, hash, revision) SELECT $1, $4, $7 WHERE $4 ~ '${HASH.source}'
       ON CONFLICT DO NOTHING)
     INSERT INTO repository (project_id, source, directory, git_commit, committed_at, root_commit, origin)
     VALUES ($1, $2, $3, $4, $5, $6, $8)
     ON CONFLICT (project_id, source) DO UPDATE
     SET directory = $3, git_commit = $4, origin = coalesce($8, repository.origin),
         root_commit = coalesce($6, CASE WHEN $8 <> repository.origin THEN NULL ELSE repository.root_commit END),
         committed_at = coalesce($5, CASE WHEN repository.git_commit = $4 THEN repository.committed_at END)`,
    [projectId, source, directory, gitCommit, committedAt, rootCommit, revision, origin],
  );
}

/** The revision that the first sync of a git commit left. Earlier releases noted a commit only beside its revision. */
export async function revisionOfCommit(store: Store, project: Project, given: string): Promise<number> {
  const prefix = given.toLowerCase();
  if (!HASH.test(prefix))
    throw invalid(
      `${JSON.stringify(given)} is not a git commit. Give its hash, or 4 or more of its first digits.`,
    );
  const { rows } = await store.readers.query<{ revision: number }>(
    `SELECT min(revision) AS revision FROM (
       SELECT hash, revision FROM synced_commit WHERE project_id = $1
       UNION ALL SELECT git_commit, revision FROM commit WHERE project_id = $1
     ) AS known WHERE starts_with(hash, $2) AND revision <= $3 GROUP BY hash LIMIT 2`,
    [project.id, prefix, project.revision],
  );
  if (rows.length > 1)
    throw new TrkError(
      'AMBIGUOUS_REFERENCE',
      `Several git commits start with ${prefix}. Give more of the hash.`,
    );
  if (rows[0]) return rows[0].revision;
  throw new TrkError(
    'NOT_FOUND',
    `Project "${project.slug}" has no sync of the git commit ${prefix}. ` +
      '`trk sync --history` replays the first-parent commits of a branch.',
  );
}
