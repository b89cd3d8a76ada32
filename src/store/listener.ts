// Raw SQL: Prisma has no LISTEN or NOTIFY.
import { EventEmitter } from 'node:events';
import type pg from 'pg';
import { TimedClient } from './connection.js';

export const CHANNEL = 'trk_commits';
const RETRY_DELAY = 500;
/** A connection that is dropped without a reset stays silent. So it is asked this often, and has as long to answer. */
const HEARTBEAT_MILLISECONDS = 2000;

/**
 * Hears of commits from any process. A notice only wakes: what happened is read from the tables, so waking
 * too often is harmless, and everyone is woken after a gap in which notices may have been lost.
 */
export class Listener {
  readonly #events = new EventEmitter().setMaxListeners(0);
  #client: pg.Client | undefined;
  #retry: NodeJS.Timeout | undefined;
  #heartbeat: NodeJS.Timeout | undefined;
  #closed = false;
  #isDeaf = false;

  constructor(private readonly config: pg.ClientConfig) {}

  /** Calls `wake` after each commit to a project, until the returned function is called. */
  watch(projectId: number, wake: () => void): () => void {
    if (!this.#client && !this.#retry) void this.#connect();
    this.#events.on(String(projectId), wake);
    return () => void this.#events.off(String(projectId), wake);
  }

  /** Whether its connection was lost and is not back yet. Subscribers hear of no commit meanwhile. */
  get isDeaf(): boolean {
    return this.#isDeaf;
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    clearTimeout(this.#heartbeat);
    const client = this.#client;
    const giveUp = setTimeout(() => client?.connection.stream.destroy(), HEARTBEAT_MILLISECONDS);
    await client?.end();
    clearTimeout(giveUp);
  }

  async #connect(): Promise<void> {
    if (this.#closed) return;
    const client = new TimedClient({ ...this.config, query_timeout: HEARTBEAT_MILLISECONDS });
    this.#client = client;
    this.#retry = undefined;
    const reconnect = (): void => {
      if (this.#client !== client || this.#closed) return;
      this.#client = undefined;
      this.#isDeaf = true;
      clearTimeout(this.#heartbeat);
      this.#retry = setTimeout(() => void this.#connect(), RETRY_DELAY);
      client.connection.stream.destroy();
    };
    const beat = (): void => {
      if (this.#client !== client || this.#closed) return;
      const ask = (): void => void client.query(`LISTEN ${CHANNEL}`).then(beat, reconnect);
      this.#heartbeat = setTimeout(ask, HEARTBEAT_MILLISECONDS).unref();
    };
    client.on('error', reconnect).on('end', reconnect);
    client.on('notification', ({ payload }) => this.#events.emit(payload ?? ''));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      this.#isDeaf = false;
      beat();
      for (const project of this.#events.eventNames()) this.#events.emit(project);
    } catch {
      reconnect();
    }
  }
}

/** Wakes the listeners of a project on every server, once the transaction commits. */
export async function notify(client: pg.ClientBase, projectId: number): Promise<void> {
  await client.query('SELECT pg_notify($1, $2)', [CHANNEL, String(projectId)]);
}
