import { randomUUID } from 'node:crypto';
import pg from 'pg';

export async function sql(url, text, values = []) {
  const client = new pg.Client(url);
  await client.connect();
  try {
    return (await client.query(text, values)).rows;
  } finally {
    await client.end();
  }
}

/** Defaults that an operator may have chosen, and that trk must not depend on. */
const UNUSUAL_DEFAULTS = [
  "TimeZone = 'Asia/Kathmandu'",
  "DateStyle = 'SQL, DMY'",
  "default_transaction_isolation = 'serializable'",
];

const admin = new pg.Pool({
  connectionString: process.env.TRK_TEST_DATABASE_URL,
  max: 1,
  idleTimeoutMillis: 0,
  allowExitOnIdle: true,
}).on('error', () => undefined);

/** An empty database of its own, on the run's Postgres. With `migrated` it may have trk's tables already. */
export async function createDatabase({ migrated = false } = {}) {
  const server = process.env.TRK_TEST_DATABASE_URL;
  const name = `trk_test_${randomUUID().replaceAll('-', '')}`;
  await admin.query(
    `CREATE DATABASE ${name} TEMPLATE ${(migrated && process.env.TRK_TEST_TEMPLATE) || 'template1'} STRATEGY FILE_COPY`,
  );
  await admin.query(UNUSUAL_DEFAULTS.map((setting) => `ALTER DATABASE ${name} SET ${setting}`).join(';'));
  const url = Object.assign(new URL(server), { pathname: name }).href;
  return { url, drop: () => admin.query(`DROP DATABASE ${name} WITH (FORCE)`) };
}

/** How many statements a spy on pg has seen, less those that set up a connection: how many a pool opens depends on timing. */
export function statementCount(spy) {
  return spy.mock.calls.filter(([first]) => !/^\s*(SET|LISTEN) /.test(first.text ?? first)).length;
}
