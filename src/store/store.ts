import type pg from 'pg';
import { messageOf, TrkError } from '../model/errors.js';
import { SERVER_LIMITS } from '../model/limits.js';
import { unique } from '../model/lists.js';
import { BoardLogs } from './board-logs.js';
import {
  configureSession,
  connectFirst,
  createPool,
  parseAddress,
  type SessionSettings,
} from './connection.js';
import { chooseSchema } from './database-schema.js';
import { createFigureLoaders, type FigureLoaders } from './figures.js';
import { Graphs } from './graphs.js';
import { createHistoryLoaders, type HistoryLoaders } from './history.js';
import { Listener } from './listener.js';
import { createLoaders, type Loaders } from './loaders.js';
import { withoutSecrets } from './location.js';
import { migrate } from './migrations.js';
import { createPrisma, createPrismaOn, type PrismaOn } from './prisma-clients.js';
import type { PrismaClient } from './prisma/client.js';
import type { IdempotencyKey } from './receipts.js';
import { createRepositoryLoaders, type RepositoryLoaders } from './repositories.js';
import { createSearchLoaders, type SearchLoaders } from './search.js';
import { createTokenLoaders, type TokenLoaders } from './tokens.js';

export interface Store {
  readonly prisma: PrismaClient;
  readonly prismaOn: PrismaOn;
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
  readonly loaders: Loaders &
    HistoryLoaders &
    SearchLoaders &
    TokenLoaders &
    RepositoryLoaders &
    FigureLoaders;
  /** Set on the store that a mutation with an idempotency key is given. */
  readonly once?: IdempotencyKey;
  close(): Promise<void>;
}

export interface StoreOptions {
  readonly statementSeconds?: number;
  /** For a command, whose loads hold nobody else up. Each connection costs it more than its statements do. */
  readonly hasOneUser?: boolean;
}

/** Connects to a database and brings its schema up to date. */
export async function openStore(
  url: string,
  { statementSeconds = SERVER_LIMITS.statementSeconds.value, hasOneUser = false }: StoreOptions = {},
): Promise<Store> {
  const { config, schema, readers } = await prepareDatabase(url, statementSeconds, hasOneUser ? 1 : 8);
  const pools = {
    readers,
    firstLoads: hasOneUser ? readers : createPool(config, () => ({ schema, statementSeconds }), 3),
    writers: createPool(config, () => ({ schema }), 4),
  };
  const { writers } = pools;
  const prisma = createPrisma(readers, schema);
  const listener = new Listener(config);
  return {
    prisma,
    prismaOn: createPrismaOn(schema),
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
      ...createRepositoryLoaders(readers),
      ...createFigureLoaders(readers),
    },
    async close() {
      await Promise.all([listener.close(), prisma.$disconnect()]);
      await Promise.all(unique(Object.values(pools)).map((pool) => pool.end()));
    },
  };
}

/** The connection that does this stays on as the first of the readers. */
async function prepareDatabase(
  url: string,
  statementSeconds: number,
  mostReaders: number,
): Promise<{ config: pg.ClientConfig; schema: string; readers: pg.Pool }> {
  try {
    const address = parseAddress(url);
    let settings: SessionSettings | undefined;
    const { pool, client, config } = await connectFirst(address, (each) =>
      createPool(each, () => settings, mostReaders),
    );
    try {
      const schema = await chooseSchema(client, address.schema);
      await configureSession(client, { schema });
      await migrate(client);
      await configureSession(client, (settings = { schema, statementSeconds }));
      client.release();
      return { config, schema, readers: pool };
    } catch (error) {
      client.release(true);
      await pool.end();
      throw error;
    }
  } catch (error) {
    if (error instanceof TrkError) throw error;
    const message = `The database at ${withoutSecrets(url)} cannot be used: ${messageOf(error)}`;
    throw new TrkError('SERVICE_UNAVAILABLE', message);
  }
}
