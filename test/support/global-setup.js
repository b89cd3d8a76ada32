import { mkdtempSync, realpathSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { startCluster } from '../../dist/store/embedded/cluster.js';
import { migrate } from '../../dist/store/migrations.js';

/** Nothing in it has to outlast a power cut. The tests of crashes start clusters of their own. */
async function startThrowawayCluster(home) {
  const url = await startCluster(home);
  const client = new pg.Client(url);
  await client.connect();
  for (const setting of ['fsync', 'full_page_writes'])
    await client.query(`ALTER SYSTEM SET ${setting} = off`);
  // The tests connect thousands of times, and each time the password is hashed this often.
  await client.query(`SET scram_iterations = 1; ALTER ROLE trk PASSWORD '${new URL(url).password}'`);
  await client.query('SELECT pg_reload_conf()');
  // Copying a database is quicker than migrating one.
  process.env.TRK_TEST_TEMPLATE = 'migrated';
  await client.query('CREATE DATABASE migrated');
  await client.end();
  const template = new pg.Client(Object.assign(new URL(url), { pathname: 'migrated' }).href);
  await template.connect();
  await migrate(template);
  await template.end();
  return url;
}

/** One real Postgres for the whole run: an embedded one, unless TRK_TEST_DATABASE_URL names a server to use. */
export default async function setUp() {
  for (const name of ['TRK_URL', 'TRK_DATABASE_URL', 'TRK_ACTOR']) delete process.env[name];
  // The branch that CI is building is not that of the tests' own repositories.
  for (const name of Object.keys(process.env))
    if (/^(TRK_SOURCE|GITHUB_|CI_|BUILDKITE_|TRAVIS_)|BRANCH/.test(name)) delete process.env[name];
  // The embedded Postgres takes its zone from here. One that is behind UTC by a fraction of an hour hides nothing.
  process.env.TZ = 'America/St_Johns';
  const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'trk-test-')));
  process.env.TRK_TEST_SCRATCH = scratch;
  process.env.TRK_HOME = join(scratch, 'user');
  // A test that starts a database stops it too.
  process.env.TRK_IDLE_MINUTES = '0';
  // With extra certificates Node loads all of them at each start of the command.
  delete process.env.NODE_EXTRA_CA_CERTS;
  // For the workers, which make garbage quickly. They keep it from the commands that they start.
  process.env.TRK_TEST_NODE_OPTIONS = process.env.NODE_OPTIONS ?? '';
  process.env.NODE_OPTIONS = `${process.env.TRK_TEST_NODE_OPTIONS} --max-semi-space-size=64`;
  process.env.TRK_TEST_DATABASE_URL ??= await startThrowawayCluster(join(scratch, 'home'));
  if (!process.env.TRK_CORPORA)
    console.log('\nTRK_CORPORA is not set, so the tests on real repositories are skipped.');
}
