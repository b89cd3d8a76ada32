// How trk connects to Postgres. A URL means what it means to psql and to Prisma, and no connection depends on the
// server's defaults: each is given its settings by SET, since PgBouncer refuses them as start-up parameters.
import pg from 'pg';
import { parse } from 'pg-connection-string';
import { invalid } from '../model/errors.js';

const CONNECT_TIME_LIMIT = 10_000;
const KEEP_ALIVE_DELAY = 10_000;

/** What each `sslmode` tries, in order. `no-verify` is node-postgres's own. */
const SSL_ATTEMPTS: Readonly<Record<string, readonly string[]>> = {
  disable: ['disable'],
  allow: ['disable', 'require'],
  prefer: ['require', 'disable'],
  require: ['require'],
  'no-verify': ['require'],
  'verify-ca': ['verify-ca'],
  'verify-full': ['verify-full'],
};

export interface DatabaseAddress {
  /** The ways to connect, to be tried in order. */
  readonly attempts: readonly pg.ClientConfig[];
  /** From Prisma's `?schema=`. */
  readonly schema: string | undefined;
}

export function parseAddress(url: string, env: NodeJS.ProcessEnv = process.env): DatabaseAddress {
  const [base, query = ''] = url.split(/\?(.*)/s);
  const parameters = new URLSearchParams(query);
  const isStrict = parameters.get('sslaccept') === 'strict' || /^(true|1)$/.test(parameters.get('ssl') ?? '');
  const stated = parameters.get('sslmode') ?? (parameters.get('ssl') === '0' ? 'disable' : env.PGSSLMODE);
  const mode = isStrict && stated !== 'disable' ? 'verify-full' : stated || 'prefer';
  if (!Object.hasOwn(SSL_ATTEMPTS, mode))
    throw invalid(`The sslmode "${mode}" is not one of ${Object.keys(SSL_ATTEMPTS).join(', ')}.`);
  const attempts = (SSL_ATTEMPTS[mode] ?? []).map((sslmode): pg.ClientConfig => {
    parameters.set('sslmode', sslmode);
    parameters.delete('uselibpqcompat');
    return {
      application_name: 'trk',
      ...(parse(`${base}?${parameters.toString()}`, { useLibpqCompat: true }) as pg.ClientConfig),
      keepAlive: true,
      keepAliveInitialDelayMillis: KEEP_ALIVE_DELAY,
    };
  });
  return { attempts, schema: parameters.get('schema') || undefined };
}

/** The time limit is for reaching the server. A pool's own would also cut short the wait for a free connection. */
export class TimedClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({ ...config, password: config?.password, connectionTimeoutMillis: CONNECT_TIME_LIMIT });
    // A lost connection fails the statement that is using it. The event adds nothing, but would end the process.
    this.on('error', () => undefined);
  }
}

/** A pool by the first attempt that the server takes, with the settings that worked and its first connection. */
export async function connectFirst(
  { attempts }: DatabaseAddress,
  poolFor: (config: pg.ClientConfig) => pg.Pool,
): Promise<{ pool: pg.Pool; client: pg.PoolClient; config: pg.ClientConfig }> {
  const failures: Error[] = [];
  for (const config of attempts) {
    const pool = poolFor(config);
    try {
      return { pool, client: await pool.connect(), config };
    } catch (error) {
      await pool.end();
      failures.push(error as Error);
      if (!/SSL|TLS|certificate|pg_hba/i.test((error as Error).message)) break;
    }
  }
  throw failures.at(-1) as Error;
}

export interface SessionSettings {
  readonly schema: string;
  /** No limit, unless given. */
  readonly statementSeconds?: number;
}

/** Prisma sends and reads times as UTC, and a commit relies on seeing what was committed while it waited for its lock. */
export async function configureSession(
  client: pg.ClientBase,
  { schema, statementSeconds = 0 }: SessionSettings,
): Promise<void> {
  await client.query(`
    SET TimeZone = 'UTC';
    SET DateStyle = 'ISO, MDY';
    SET default_transaction_isolation = 'read committed';
    SET standard_conforming_strings = on;
    SET extra_float_digits = 3;
    SET bytea_output = 'hex';
    SET search_path = ${pg.escapeIdentifier(schema)};
    SET statement_timeout = ${Math.min(Math.ceil(statementSeconds * 1000), 2 ** 31 - 1)}`);
}

/** A connection that is made while there are no `settings` yet is left to whoever asked for it. */
export function createPool(
  config: pg.ClientConfig,
  settings: () => SessionSettings | undefined,
  max: number,
): pg.Pool {
  const onConnect = (client: pg.ClientBase): unknown => {
    const known = settings();
    return known && configureSession(client, known);
  };
  return new pg.Pool({ ...config, max, Client: TimedClient, onConnect }).on('error', () => undefined);
}
