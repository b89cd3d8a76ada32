import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { openStore } from '../../src/store/store.js';
import { createDatabase, sql } from '../support/database.js';
import { ROOT } from '../support/folders.js';

let database;
beforeEach(async () => (database = await createDatabase()));
afterEach(() => database.drop());

/** Prisma cannot say how a column is generated or collated, so those two are left out. */
const SHAPE = `
  SELECT concat_ws(' ', table_name, column_name, udt_name, datetime_precision, is_nullable, column_default) AS part
  FROM information_schema.columns WHERE table_schema = 'public' AND table_name <> '_prisma_migrations'
  UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public' AND tablename <> '_prisma_migrations'
  UNION SELECT conname || ' ' || pg_get_constraintdef(oid) FROM pg_constraint WHERE contype = 'f'
  ORDER BY 1`;

test('the migrations add up to prisma/schema.prisma', async () => {
  await (await openStore(database.url)).close();
  const modelled = await createDatabase();
  await sql(
    modelled.url,
    execFileSync(process.execPath, [join(ROOT, 'scripts/prisma-sql.js'), modelled.url], { encoding: 'utf8' }),
  );
  const expected = await sql(modelled.url, SHAPE).finally(modelled.drop);
  expect(expected).toContainEqual({ part: 'item key text NO' });
  expect(await sql(database.url, SHAPE)).toEqual(expected);
});

test('several first starts at once apply each migration once', async () => {
  const stores = await Promise.all([1, 2, 3, 4].map(() => openStore(database.url)));
  await Promise.all(stores.map((store) => store.close()));
  const counts = await sql(
    database.url,
    'SELECT DISTINCT count(*)::int FROM _prisma_migrations GROUP BY migration_name',
  );
  expect(counts).toEqual([{ count: 1 }]);
});

test('a database from a newer trk is refused', async () => {
  await (await openStore(database.url)).close();
  await sql(
    database.url,
    `INSERT INTO _prisma_migrations (id, checksum, migration_name, finished_at) VALUES ('x', 'x', '2999_later', now())`,
  );
  await expect(openStore(database.url)).rejects.toThrow(/2999_later.*newer trk/);
});
