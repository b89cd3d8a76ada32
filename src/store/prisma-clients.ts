// Prisma does the plain reads and writes. A transaction is begun on a node-postgres connection, since commits need
// COPY and row locks, so Prisma has to be lent that connection to take part.
import { PrismaPg } from '@prisma/adapter-pg';
import pg from 'pg';
import { PrismaClient } from './prisma/client.js';

export function createPrisma(pool: pg.Pool, schema: string): PrismaClient {
  // Prisma quotes the name of the schema, but does not escape it.
  return new PrismaClient({ adapter: new PrismaPg(pool, { schema: schema.replaceAll('"', '""') }) });
}

/** Runs Prisma's statements on a connection, within its transaction. Each call must be a single statement. */
export type PrismaOn = <T>(
  client: pg.ClientBase,
  work: (prisma: PrismaClient) => PromiseLike<T>,
) => Promise<T>;

interface Borrower {
  readonly prisma: PrismaClient;
  client?: pg.ClientBase;
}

/** A Prisma client takes a while to start, so those that are idle are kept. */
export function createPrismaOn(schema: string): PrismaOn {
  const idle: Borrower[] = [];
  return async (client, work) => {
    const borrower = idle.pop() ?? createBorrower(schema);
    borrower.client = client;
    try {
      return await work(borrower.prisma);
    } finally {
      borrower.client = undefined;
      idle.push(borrower);
    }
  };
}

function createBorrower(schema: string): Borrower {
  // Prisma takes only a pool. This one never connects: it passes each statement to the connection that is lent.
  const pool = Object.assign(new pg.Pool(), {
    query: (statement: pg.QueryConfig, values?: unknown[]) => borrower.client?.query(statement, values),
    connect: () => Promise.reject(new Error('Prisma cannot begin a transaction within another.')),
  });
  const borrower: Borrower = { prisma: createPrisma(pool, schema) };
  return borrower;
}
