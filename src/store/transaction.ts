// Raw SQL: Prisma can neither take row locks nor share its transactions with COPY.
import type pg from 'pg';
import type { Store } from './store.js';

const DURABLY =
  "SELECT set_config('synchronous_commit', 'on', true) WHERE current_setting('synchronous_commit') = 'off'";

type Work<T> = (client: pg.ClientBase) => Promise<T>;

/** Runs `work` in a transaction, which is undone if it throws. A mutation uses `recorded` instead. */
export function transaction<T>(store: Store, work: Work<T>, mode = ''): Promise<T> {
  return transactionOn(store.writers, work, mode);
}

export async function transactionOn<T>(pool: pg.Pool, work: Work<T>, mode = ''): Promise<T> {
  const client = await pool.connect();
  let broken = false;
  try {
    // An acknowledged write has to be on disk, whatever the server's default.
    await client.query(`BEGIN ${mode}; ${DURABLY}`);
    const result = await work(client);
    await client.query('COMMIT');
    return result;
  } catch (error) {
    await client.query('ROLLBACK').catch(() => (broken = true));
    throw error;
  } finally {
    client.release(broken);
  }
}

/** Holds off the deletion of a project, and with `SHARE` also commits and pruning. Undefined if it is gone already. */
export async function lockProject(
  client: pg.ClientBase,
  id: number,
  strength: 'SHARE' | 'KEY SHARE',
): Promise<{ horizon: number } | undefined> {
  const statement = `SELECT horizon FROM project WHERE id = $1 FOR ${strength}`;
  return (await client.query<{ horizon: number }>(statement, [id])).rows[0];
}
