import { LRUCache } from 'lru-cache';
import type { Limits } from '../../model/limits.js';
import { exceeded } from './exceeded.js';

const ACCOUNTS_REMEMBERED = 10_000;

/** What each token or address is using of one server. An undefined account is this process, and is not counted. */
export class Usage {
  readonly #buckets = new LRUCache<string, { level: number; at: number }>({ max: ACCOUNTS_REMEMBERED });
  readonly #subscriptions = new Map<string | undefined, number>();

  constructor(private readonly limits: Limits) {}

  get subscriptions(): number {
    return [...this.#subscriptions.values()].reduce((a, b) => a + b, 0);
  }

  /** Counts one operation against a bucket that refills steadily, and holds one second's worth. */
  spend(account: string | undefined): void {
    if (account === undefined) return;
    const [rate, now] = [this.limits.requestsPerSecond, performance.now()];
    const capacity = Math.max(rate, 1);
    const bucket = this.#buckets.get(account) ?? { level: capacity, at: now };
    const level = Math.min(capacity, bucket.level + ((now - bucket.at) / 1000) * rate);
    this.#buckets.set(account, { level: level < 1 ? level : level - 1, at: now });
    if (level < 1)
      throw exceeded(this.limits, 'requestsPerSecond', 'Too many requests.', {
        retryAfterSeconds: Math.ceil((1 - level) / rate),
      });
  }

  /** Counts a subscription until the returned function is called. */
  subscribe(account: string | undefined): () => void {
    const count = (change: number): void => {
      const open = (this.#subscriptions.get(account) ?? 0) + change;
      if (open === 0) this.#subscriptions.delete(account);
      else this.#subscriptions.set(account, open);
    };
    if (account !== undefined && (this.#subscriptions.get(account) ?? 0) >= this.limits.subscriptions) {
      throw exceeded(this.limits, 'subscriptions', 'Too many subscriptions are open.');
    }
    count(1);
    return () => count(-1);
  }
}
