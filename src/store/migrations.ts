// Raw SQL: migrations are applied before Prisma can be used, and without its engine.
import { createHash, randomUUID } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import type pg from 'pg';
import { messageOf, TrkError } from '../model/errors.js';
import { packageFile } from '../model/package-file.js';

const FOLDER = packageFile('prisma/migrations/');

/** The lock and the table are Prisma Migrate's own, so its commands agree with what is applied here. */
const LOCK = 72707369;
const LEDGER = `CREATE TABLE IF NOT EXISTS _prisma_migrations (
  id VARCHAR(36) PRIMARY KEY,
  checksum VARCHAR(64) NOT NULL,
  finished_at TIMESTAMPTZ,
  migration_name VARCHAR(255) NOT NULL,
  logs TEXT,
  rolled_back_at TIMESTAMPTZ,
  started_at TIMESTAMPTZ NOT NULL DEFAULT now(),
  applied_steps_count INTEGER NOT NULL DEFAULT 0
)`;

interface Migration {
  readonly name: string;
  readonly sql: string;
  readonly checksum: string;
}

/** Brings a database up to date, one transaction for each migration. Safe to run from many processes at once. */
export async function migrate(client: pg.ClientBase): Promise<void> {
  const migrations = await shippedMigrations();
  if ((await pending(client, migrations)).length === 0) return;
  await client.query('SELECT pg_advisory_lock($1)', [LOCK]);
  try {
    for (const migration of await pending(client, migrations)) await apply(client, migration);
  } finally {
    await client.query('SELECT pg_advisory_unlock($1)', [LOCK]);
  }
}

export async function migrationNames(): Promise<string[]> {
  return (await shippedMigrations()).map(({ name }) => name);
}

/** The tables that are trk's own. A database that it shares may have others. */
export async function migratedTables(): Promise<string[]> {
  const created = (await shippedMigrations()).flatMap(({ sql }) => [
    ...sql.matchAll(/CREATE TABLE "(\w+)"/g),
  ]);
  return created.map(([, name]) => name as string);
}

export async function shippedMigrations(): Promise<Migration[]> {
  const folders = (await readdir(FOLDER, { withFileTypes: true })).filter((entry) => entry.isDirectory());
  const names = folders.map((folder) => folder.name).sort();
  return Promise.all(
    names.map(async (name) => {
      // A checkout on Windows may have other line ends, which must not look like an edit.
      const sql = (await readFile(new URL(`${name}/migration.sql`, FOLDER), 'utf8')).replaceAll('\r\n', '\n');
      return { name, sql, checksum: createHash('sha256').update(sql).digest('hex') };
    }),
  );
}

async function pending(client: pg.ClientBase, migrations: Migration[]): Promise<Migration[]> {
  const ledger = await client.query<{ found: boolean }>(
    `SELECT to_regclass('_prisma_migrations') IS NOT NULL AS found`,
  );
  if (!ledger.rows[0]?.found) return migrations;
  const { rows } = await client.query<{ name: string; checksum: string }>(
    'SELECT migration_name AS name, checksum FROM _prisma_migrations WHERE finished_at IS NOT NULL',
  );
  for (const { name, checksum } of rows) {
    if (migrations.some((known) => known.name === name && known.checksum === checksum)) continue;
    throw new TrkError(
      'SERVICE_UNAVAILABLE',
      `The database has a migration that this trk does not (${name}), so it belongs to a newer trk or to ` +
        'another program. It was left untouched. Upgrade trk, or give it a database of its own.',
    );
  }
  return migrations.filter(({ name }) => !rows.some((row) => row.name === name));
}

export async function apply(client: pg.ClientBase, { name, sql, checksum }: Migration): Promise<void> {
  await client.query('BEGIN');
  try {
    await client.query(LEDGER);
    await client.query(sql);
    await client.query(
      `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at, applied_steps_count)
       VALUES ($1, $2, $3, clock_timestamp(), 1)`,
      [randomUUID(), checksum, name],
    );
    await client.query('COMMIT');
  } catch (error) {
    await client.query('ROLLBACK');
    throw new TrkError(
      'SERVICE_UNAVAILABLE',
      `The migration ${name} failed and was undone: ${messageOf(error)}`,
    );
  }
}
