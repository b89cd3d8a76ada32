// Raw SQL: Prisma has no recursive queries.
import { COLLECTION_LIMITS } from '../model/collection-limits.js';
import type { Graph } from '../model/graph.js';
import { probes } from './field-filters.js';
import { Prisma } from './prisma/client.js';
import type { Store } from './store.js';

const { sql } = Prisma;
type Sql = Prisma.Sql;

/** Selects the `key` of the collections that `roots` selects, and of those down to some levels below them. */
export function treeSql(graph: Graph, roots: Sql, levels: number = COLLECTION_LIMITS.collectionDepth): Sql {
  // OFFSET 0 keeps each step a look-up by parent, whatever size the planner guesses for the level above.
  return sql`
    WITH RECURSIVE tree (key, level) AS (
      SELECT key COLLATE "C", 0 FROM (${roots}) AS roots (key)
      UNION ALL
      SELECT child.key, level + 1
      FROM tree, LATERAL (
        SELECT c.key FROM item c
        WHERE ${probes(graph, 'c')} AND c.kind = 'collection' AND c.parent = tree.key OFFSET 0
      ) AS child
      WHERE level < ${Math.min(levels, COLLECTION_LIMITS.collectionDepth)}::int
    )
    SELECT key FROM tree`;
}

/**
 * The children of a collection, or of null the collections at the top, and those down to some levels below them.
 * It is a statement of its own, so that the query which follows is planned for the sizes of these very collections.
 */
export async function collectionsBelow(
  { prisma }: Store,
  graph: Graph,
  parent: string | null,
  levels: number,
): Promise<string[]> {
  const children = sql`
    SELECT c.key FROM item c
    WHERE ${probes(graph, 'c')} AND c.kind = 'collection' AND c.parent ${parent === null ? sql`IS NULL` : sql`= ${parent}`}`;
  const rows = await prisma.$queryRaw<{ key: string }[]>(treeSql(graph, children, levels));
  return rows.map(({ key }) => key);
}
