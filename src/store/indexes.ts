// Raw SQL: these indexes are made while the server runs, from the fields of a project's types.
import type pg from 'pg';
import type { Delta } from '../model/delta.js';
import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { FOREVER } from './tables.js';

/** An index entry has a size limit, and this much of a text narrows a query well enough. */
export const INDEXED_LENGTH = 200;

const WORTH_ANALYSING = 2000;

/** Brings what queries rely on up to date with the rows that a commit has just written. */
export async function keepIndexes(
  client: pg.ClientBase,
  { project, revision }: Graph,
  { items, placements }: Delta,
): Promise<void> {
  const indexed = (list: readonly Item[]): string[] =>
    list.flatMap(({ key, conformance }) => (conformance?.indexed.length ? key : []));
  const [left, arrived] = [indexed(items.removed), indexed(items.added)];
  if (left.length > 0) {
    await client.query(
      `UPDATE indexed_value SET until = $2 WHERE project_id = $1 AND key = ANY ($3) AND until = ${FOREVER}`,
      [project.id, revision, left],
    );
  }
  if (arrived.length > 0) {
    await client.query(
      `INSERT INTO indexed_value (project_id, key, field, since, until, text, number)
       SELECT project_id, key, field, since, until, left(lower(fields ->> field), ${INDEXED_LENGTH}),
              CASE WHEN jsonb_typeof(fields -> field) = 'number' THEN (fields -> field)::float8
                   ELSE extract(epoch FROM trk_instant(fields ->> field)) END
       FROM item, jsonb_array_elements_text(conformance -> 'indexed') AS field
       WHERE project_id = $1 AND since = $2 AND fields -> field IS NOT NULL`,
      [project.id, revision],
    );
  }
  // Until autovacuum comes by, the planner would take these tables for small, and join them row by row.
  if (placements.added.length + arrived.length >= WORTH_ANALYSING) {
    await client.query(
      `ANALYZE (SKIP_LOCKED) placement, indexed_value, item (project_id, key, kind, since, until, created_at, updated_at, parent)`,
    );
  }
}
