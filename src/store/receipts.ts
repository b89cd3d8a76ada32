import { deserialize, serialize } from 'node:v8';
import type pg from 'pg';
import { TrkError } from '../model/errors.js';

export const RECEIPT_HOURS = 24;

/** Asks that a commit be made at most once. */
export interface Once {
  readonly key: string;
  /** Stands for what is asked, so that a key used for something else is noticed. */
  readonly request: string;
}

export interface Receipt<T> {
  readonly before: number;
  readonly after: number;
  readonly result: T;
}

/** Call these with the project's lock held, so that a retry that overtakes its original waits for it. */
export async function findReceipt<T>(
  client: pg.ClientBase,
  projectId: number,
  once: Once,
): Promise<Receipt<T> | undefined> {
  await client.query(
    `DELETE FROM receipt WHERE project_id = $1 AND at < now() - interval '${RECEIPT_HOURS} hours'`,
    [projectId],
  );
  const { rows } = await client.query<Receipt<Buffer> & Once>(
    'SELECT request, before, after, result FROM receipt WHERE project_id = $1 AND key = $2',
    [projectId, once.key],
  );
  const [receipt] = rows;
  if (receipt && receipt.request !== once.request) {
    throw new TrkError(
      'IDEMPOTENCY_KEY_REUSED',
      'This idempotency key was used for a different mutation. Use a new key.',
    );
  }
  return receipt && { ...receipt, result: deserialize(receipt.result) as T };
}

export async function keepReceipt(
  client: pg.ClientBase,
  projectId: number,
  once: Once,
  receipt: Receipt<unknown>,
): Promise<void> {
  await client.query(
    'INSERT INTO receipt (project_id, key, request, before, after, result, at) VALUES ($1, $2, $3, $4, $5, $6, now())',
    [projectId, once.key, once.request, receipt.before, receipt.after, serialize(receipt.result)],
  );
}
