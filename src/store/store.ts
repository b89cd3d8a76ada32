import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { messageOf, TrkError } from '../model/errors.js';
import { SERVER_LIMITS } from '../model/limits.js';
import { BoardLogs } from './board-logs.js';
import { Graphs } from './graphs.js';
import { createHistoryLoaders, type HistoryLoaders } from './history.js';
import { Listener } from './listener.js';
import { createLoaders, type Loaders } from './loaders.js';
import { withoutSecrets } from './location.js';
import { migrate } from './migrations.js';
import { PrismaClient } from './prisma/client.js';
import type { Once } from './receipts.js';
import { createSearchLoaders, type SearchLoaders } from './search.js';
import { createTokenLoaders, type TokenLoaders } from './tokens.js';

export interface Store {
  readonly prisma: PrismaClient;
  /**
   * Prisma's connections. Brief writes that need no project's lock use them too, so that a revocation or a
   * cancellation does not queue behind the commits that it is meant to stop.
   */
  readonly readers: pg.Pool;
  /**
   * Connections for transactions. They are a pool apart, so that writers who wait for a project's lock can
   * never starve the reads that its holder, or anyone else, is making.
   */
  readonly writers: pg.Pool;
  readonly graphs: Graphs;
  readonly boards: BoardLogs;
  /** How many commands are under way in this process, for each board that has any. */
  readonly waiting: Map<string, number>;
  readonly listener: Listener;
  readonly loaders: Loaders & HistoryLoaders & SearchLoaders & TokenLoaders;
  /** Set on the store that a mutation with an idempotency key is given. */
  readonly once?: Once;
  close(): Promise<void>;
}

/** Connects to a database and brings its schema up to date. */
export async function openStore(
  url: string,
  statementSeconds: number = SERVER_LIMITS.statementSeconds.value,
): Promise<Store> {
  const config = { connectionString: url, application_name: 'trk', keepAlive: true };
  const reading = { ...config, statement_timeout: Math.ceil(statementSeconds * 1000) };
  const pools = {
    readers: createPool({ ...reading, max: 8 }),
    firstLoads: createPool({ ...reading, max: 3 }),
    writers: createPool({ ...config, max: 4 }),
  };
  const { readers, writers } = pools;
  const closePools = async (): Promise<void> =>
    void (await Promise.all(Object.values(pools).map((pool) => pool.end())));
  try {
    const client = await writers.connect();
    await migrate(client).finally(() => client.release());
  } catch (error) {
    await closePools();
    if (error instanceof TrkError) throw error;
    const message = `The database at ${withoutSecrets(url)} cannot be used: ${messageOf(error)}`;
    throw new TrkError('SERVICE_UNAVAILABLE', message);
  }

  const prisma = new PrismaClient({ adapter: new PrismaPg(readers) });
  const listener = new Listener(config);
  return {
    prisma,
    readers,
    writers,
    listener,
    graphs: new Graphs(pools),
    boards: new BoardLogs(prisma),
    waiting: new Map(),
    loaders: {
      ...createLoaders(prisma, readers),
      ...createHistoryLoaders(prisma),
      ...createSearchLoaders(prisma),
      ...createTokenLoaders(prisma),
    },
    async close() {
      await Promise.all([listener.close(), prisma.$disconnect()]);
      await closePools();
    },
  };
}

const CONNECT_TIME_LIMIT = 10_000;

/** The time limit is for reaching the server. A pool's own would also cut short the wait for a free connection. */
class TimedClient extends pg.Client {
  constructor(config?: pg.ClientConfig) {
    super({ ...config, connectionTimeoutMillis: CONNECT_TIME_LIMIT });
  }
}

function createPool(config: pg.PoolConfig): pg.Pool {
  const pool = new pg.Pool({ ...config, Client: TimedClient });
  // A lost connection fails the statement that is using it, and the pool replaces it. The event adds nothing,
  // but would end the process if nobody listened.
  const ignore = (): void => undefined;
  return pool.on('error', ignore).on('connect', (client) => client.on('error', ignore));
}
