import { EventEmitter } from 'node:events';
import pg from 'pg';

export const CHANNEL = 'trk_commits';
const RETRY_DELAY = 500;

/**
 * Hears of commits from any process. A notice only wakes: what happened is read from the tables, so waking
 * too often is harmless, and everyone is woken after a gap in which notices may have been lost.
 */
export class Listener {
  readonly #events = new EventEmitter().setMaxListeners(0);
  #client: pg.Client | undefined;
  #retry: NodeJS.Timeout | undefined;
  #closed = false;

  constructor(private readonly config: pg.ClientConfig) {}

  /** Calls `wake` after each commit to a project, until the returned function is called. */
  watch(projectId: number, wake: () => void): () => void {
    if (!this.#client && !this.#retry) void this.#connect();
    this.#events.on(String(projectId), wake);
    return () => void this.#events.off(String(projectId), wake);
  }

  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#retry);
    await this.#client?.end();
  }

  async #connect(): Promise<void> {
    if (this.#closed) return;
    const client = new pg.Client(this.config);
    this.#client = client;
    this.#retry = undefined;
    const reconnect = (): void => {
      if (this.#client !== client || this.#closed) return;
      this.#client = undefined;
      this.#retry = setTimeout(() => void this.#connect(), RETRY_DELAY);
      void client.end();
    };
    client.on('error', reconnect).on('end', reconnect);
    client.on('notification', ({ payload }) => this.#events.emit(payload ?? ''));
    try {
      await client.connect();
      await client.query(`LISTEN ${CHANNEL}`);
      for (const project of this.#events.eventNames()) this.#events.emit(project);
    } catch {
      reconnect();
    }
  }
}
