// Raw SQL: these statements are for whichever tables Postgres's catalogue lists.
import type pg from 'pg';
import { migratedTables } from './migrations.js';

export interface ProjectTable {
  readonly name: string;
  /** Those that hold data: not `project_id`, and none that Postgres generates. */
  readonly columns: readonly string[];
}

/**
 * Every table that holds rows of projects, each after those that it refers to. The database is asked, so that a
 * new table cannot be left out of a deletion or a backup.
 */
export async function projectTables(client: pg.ClientBase): Promise<ProjectTable[]> {
  const { rows } = await client.query<ProjectTable>(
    `SELECT relname AS name,
            array_agg(attname::text ORDER BY attnum) FILTER (WHERE attname <> 'project_id' AND attgenerated = '') AS columns
     FROM pg_class JOIN pg_attribute ON attrelid = pg_class.oid AND attnum > 0 AND NOT attisdropped
     WHERE relkind = 'r' AND relnamespace = (SELECT relnamespace FROM pg_class WHERE oid = 'project'::regclass)
       AND relname = ANY ($1)
     GROUP BY pg_class.oid, relname HAVING bool_or(attname = 'project_id')
     ORDER BY EXISTS (SELECT FROM pg_constraint WHERE confrelid = pg_class.oid) DESC, relname`,
    [await migratedTables()],
  );
  return rows;
}

export async function deleteProjectRows(client: pg.ClientBase, projectId: number): Promise<void> {
  for (const { name } of (await projectTables(client)).reverse())
    await client.query(`DELETE FROM "${name}" WHERE project_id = $1`, [projectId]);
}

/** Deletes the rows that ended at or before a revision, and gives their number. */
export async function deleteEndedRows(
  client: pg.ClientBase,
  projectId: number,
  revision: number,
): Promise<number> {
  let rows = 0;
  for (const { name, columns } of await projectTables(client)) {
    if (!columns.includes('until')) continue;
    const statement = `DELETE FROM "${name}" WHERE project_id = $1 AND until <= $2`;
    rows += (await client.query(statement, [projectId, revision])).rowCount ?? 0;
  }
  return rows;
}
