// Raw SQL: Prisma has no advisory locks and no SKIP LOCKED, and expiry has to go by the database's clock.
import { deserialize, serialize } from 'node:v8';
import type pg from 'pg';
import { TrkError } from '../model/errors.js';
import type { Store } from './store.js';
import { transactionOn } from './transaction.js';

const EXPIRED = "at < now() - interval '24 hours'";
/** More than the one that a write adds, so that a backlog shrinks, and few enough to hold no write up. */
const SWEPT_AT_ONCE = 100;

/** Asks that a mutation be applied at most once. */
export interface IdempotencyKey {
  /** The project that it names, or ''. Not an id, since a key has to hold across a deletion of the project. */
  readonly slug: string;
  readonly key: string;
  /** Stands for what is asked, so that a key used for something else is noticed. */
  readonly request: string;
}

export interface Receipt {
  /** What the mutation answered, or for a commit the result of its edit. */
  readonly result: unknown;
  /** For a commit, the revisions on either side of it. */
  readonly commit?: { readonly projectId: number; readonly before: number; readonly after: number };
}

interface Recording<T> {
  /** The writers, unless given. */
  readonly pool?: pg.Pool;
  /** What a retry is given, where that is not simply the result. */
  readonly receiptOf?: (result: T) => Receipt;
}

/**
 * The transaction of a mutation, which makes exactly one. Under an idempotency key it also stores the receipt, and
 * does nothing but throw if there is one already. The API then answers from that receipt, so `work` has to return
 * the mutation's whole answer.
 */
export function mutationTransaction<T>(
  { once, writers }: Store,
  work: (client: pg.ClientBase) => Promise<T>,
  { pool = writers, receiptOf = (result) => ({ result }) }: Recording<T> = {},
): Promise<T> {
  if (!once) return transactionOn(pool, work);
  return transactionOn(pool, async (client) => {
    // Of a request and its retry, whichever comes second waits here until the other has ended, on any server.
    await client.query('SELECT pg_advisory_xact_lock(hashtextextended($1, 0))', [`${once.slug} ${once.key}`]);
    if (await findReceipt(client, once)) throw new Error('This mutation has been applied already.');
    const result = await work(client);
    await keepReceipt(client, once, receiptOf(result));
    return result;
  });
}

/** For a further write that a mutation makes, which is not the one that its receipt stands for. */
export function withoutKey(store: Store): Store {
  return { ...store, once: undefined };
}

export async function findReceipt(
  client: pg.ClientBase | pg.Pool,
  once: IdempotencyKey,
): Promise<Receipt | undefined> {
  const { rows } = await client.query<{
    request: string;
    result: Buffer | null;
    projectId: number | null;
    before: number;
    after: number;
  }>(
    `SELECT request, result, project_id AS "projectId", before, after FROM receipt
     WHERE slug = $1 AND key = $2 AND NOT ${EXPIRED}`,
    [once.slug, once.key],
  );
  if (!rows[0]) return undefined;
  const { request, result, projectId, before, after } = rows[0];
  if (request !== once.request) {
    throw new TrkError(
      'IDEMPOTENCY_KEY_REUSED',
      'This idempotency key was used for a different mutation. Use a new key.',
    );
  }
  if (!result)
    throw new TrkError('NOT_FOUND', `This was applied, but project "${once.slug}" has been deleted since.`);
  return {
    result: deserialize(result),
    commit: projectId === null ? undefined : { projectId, before, after },
  };
}

/** The sweep comes last and skips locked rows, so it can be in no deadlock. */
async function keepReceipt(
  client: pg.ClientBase,
  once: IdempotencyKey,
  { result, commit }: Receipt,
): Promise<void> {
  await client.query(
    `WITH swept AS (
       DELETE FROM receipt WHERE (slug, key) IN (
         SELECT slug, key FROM receipt WHERE ${EXPIRED} AND (slug, key) <> ($1, $2)
         ORDER BY at LIMIT ${SWEPT_AT_ONCE} FOR UPDATE SKIP LOCKED))
     INSERT INTO receipt (slug, key, request, result, project_id, before, after, at)
     VALUES ($1, $2, $3, $4, $5, $6, $7, now())
     ON CONFLICT (slug, key) DO UPDATE
     SET request = $3, result = $4, project_id = $5, before = $6, after = $7, at = now()`,
    [once.slug, once.key, once.request, serialize(result), commit?.projectId, commit?.before, commit?.after],
  );
}

/** The results of a project's commits go with it. Their keys stay, or a retry would reach a new project of its slug. */
export async function emptyReceipts(store: Store, client: pg.ClientBase, projectId: number): Promise<void> {
  await store.prismaOn(client, (prisma) =>
    prisma.receipt.updateMany({ where: { projectId }, data: { projectId: null, result: null } }),
  );
}
