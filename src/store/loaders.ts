// Raw SQL: each batch is a join on a list of tuples, or is read by every command and event (docs/performance.md).
import DataLoader from 'dataloader';
import type pg from 'pg';
import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { unique } from '../model/lists.js';
import { baseOf } from './inheritance.js';
import type { Commit, PrismaClient, Project } from './prisma/client.js';

export interface AtRevision {
  readonly projectId: number;
  readonly revision: number;
}

export interface Loaders {
  readonly project: DataLoader<string, Project | undefined>;
  readonly projectById: DataLoader<number, Project | undefined>;
  readonly commit: DataLoader<AtRevision, Commit | undefined>;
  /** The body of an item that held at the revision. */
  readonly body: DataLoader<AtRevision & { readonly item: Item }, string | null>;
}

/**
 * A loader that gathers the keys of one turn of the event loop, from all requests and subscribers alike, and remembers nothing.
 * So it is never stale, and the number of statements follows the shape of a query, not the size of its answer.
 */
export function batched<Key, Value>(
  load: (keys: readonly Key[]) => Promise<(key: Key) => Value>,
): DataLoader<Key, Value> {
  return new DataLoader(async (keys: readonly Key[]) => keys.map(await load(keys)), {
    cache: false,
    batchScheduleFn: (dispatch) => setImmediate(dispatch),
  });
}

export const PROJECT_COLUMNS = `id, slug, name, description, revision, horizon, directory, sync_count AS "syncCount", enforce_gates AS "enforceGates",
  created_at AS "createdAt", parent_id AS "parentId", used_at AS "usedAt", replayed`;

/** Projects and commits are read by every request and event. Prisma would cost more than their statements do. */
export async function projectsWhere(
  pool: pg.Pool | pg.ClientBase,
  condition: string,
  values: unknown[] = [],
): Promise<Project[]> {
  const text = `SELECT ${PROJECT_COLUMNS} FROM project WHERE ${condition}`;
  return (await pool.query<Project>({ name: `projects where ${condition}`, text, values })).rows;
}

export function createLoaders(prisma: PrismaClient, pool: pg.Pool): Loaders {
  return {
    project: batched(async (slugs) => {
      const projects = await projectsWhere(pool, 'slug = ANY ($1)', [unique(slugs)]);
      return (slug) => projects.find((project) => project.slug === slug);
    }),

    projectById: batched(async (ids) => {
      const projects = await projectsWhere(pool, 'id = ANY ($1)', [unique(ids)]);
      return (id) => projects.find((project) => project.id === id);
    }),

    commit: batched(async (keys) => {
      const wanted = [...new Map(keys.map((key) => [`${key.projectId} ${key.revision}`, key])).values()];
      const { rows: commits } = await pool.query<Commit>(
        `SELECT project_id AS "projectId", revision, actor, at, summary, git_commit AS "gitCommit" FROM commit
         WHERE (project_id, revision) IN (SELECT * FROM unnest($1::int[], $2::int[]))`,
        [wanted.map((key) => key.projectId), wanted.map((key) => key.revision)],
      );
      const found = new Map(commits.map((commit) => [`${commit.projectId} ${commit.revision}`, commit]));
      return ({ projectId, revision }) => found.get(`${projectId} ${revision}`);
    }),

    body: batched(async (keys) => {
      const wanted = [
        ...new Map(keys.map((key) => [`${key.projectId} ${key.item.bodyDigest}`, key])).values(),
      ];
      const rows = await prisma.$queryRaw<{ projectId: number; digest: string; body: string }[]>`
        SELECT wanted.project_id AS "projectId", found.body_digest AS digest, found.body
        FROM unnest(
          ${wanted.map((key) => key.projectId)}::int[],
          ${wanted.map((key) => key.item.key)}::text[],
          ${wanted.map((key) => key.revision)}::int[]
        ) AS wanted (project_id, key, revision),
        LATERAL (
          SELECT body_digest, body FROM item
          WHERE project_id = wanted.project_id AND key = wanted.key AND until > wanted.revision
          ORDER BY until LIMIT 1
        ) AS found`;
      const bodies = new Map(rows.map((row) => [`${row.projectId} ${row.digest}`, row.body]));
      return ({ projectId, item }) => bodies.get(`${projectId} ${item.bodyDigest}`) ?? null;
    }),
  };
}

export function bodyOf(loaders: Loaders, graph: Graph, item: Item): Promise<string | null> | null {
  const at = { projectId: graph.project.id, revision: graph.revision };
  if (item.bodyDigest === null) return null;
  const [own, base] = [loaders.body.load({ ...at, item }), baseOf(graph.project)];
  return base ? own.then((body) => body ?? loaders.body.load({ ...base, item })) : own;
}
