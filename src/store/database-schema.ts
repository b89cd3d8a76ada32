// Raw SQL: this reads Postgres's catalogue, before Prisma can be used.
import pg from 'pg';
import { TrkError } from '../model/errors.js';

/** The first migration of a trk that heeds `?schema=`. */
const HEEDS_SCHEMA_SINCE = '20261222000000_semantics';

/**
 * The Postgres schema that holds trk's tables, which is created if need be. It is the one that the URL names, else
 * the one on the role's search path that has the tables already, else the first on that path.
 */
export async function chooseSchema(client: pg.ClientBase, named: string | undefined): Promise<string> {
  const { rows } = await client.query<{ present: string | null; first: string | null; hasNamed: boolean }>(
    `SELECT (SELECT nspname FROM pg_class JOIN pg_namespace ON pg_namespace.oid = relnamespace
             WHERE pg_class.oid = to_regclass('file_report')) AS present,
            current_schema() AS first,
            EXISTS (SELECT FROM pg_namespace WHERE nspname = $1) AS "hasNamed"`,
    [named],
  );
  const { present, first, hasNamed } = rows[0] as (typeof rows)[number];
  if (named === undefined) {
    const schema = present ?? first;
    if (schema !== null) return schema;
    const message = "No schema on the role's search path exists. Name one with ?schema= in TRK_DATABASE_URL.";
    throw new TrkError('SERVICE_UNAVAILABLE', message);
  }
  if (present !== null && present !== named && (await standsIn(client, present, named))) return present;
  // Of two first starts at once, one is told that the other has just created it.
  if (!hasNamed)
    await client.query(`CREATE SCHEMA ${pg.escapeIdentifier(named)}`).catch((error: pg.DatabaseError) => {
      if (error.code !== '42P06' && error.code !== '23505') throw error;
    });
  return named;
}

/**
 * Whether the tables on the search path are those of a URL that names another schema. Earlier releases ignored
 * `?schema=`, so their data is there. A comment on the table remembers this once the tables have been migrated.
 */
async function standsIn(client: pg.ClientBase, present: string, named: string): Promise<boolean> {
  const comment = `Used for ?schema=${named}`;
  const { rows } = await client.query<{ isMarked: boolean | null; isUnheeding: boolean }>(
    `SELECT obj_description('file_report'::regclass, 'pg_class') = $1 AS "isMarked",
            to_regclass($2) IS NULL AND NOT EXISTS (
              SELECT FROM ${pg.escapeIdentifier(present)}._prisma_migrations WHERE migration_name = $3
            ) AS "isUnheeding"`,
    [comment, `${pg.escapeIdentifier(named)}.file_report`, HEEDS_SCHEMA_SINCE],
  );
  if (rows[0]?.isMarked) return true;
  if (!rows[0]?.isUnheeding) return false;
  await client.query(`COMMENT ON TABLE file_report IS ${pg.escapeLiteral(comment)}`);
  return true;
}
