import { setTimeout as sleep } from 'node:timers/promises';
import { isUnavailable } from './faults.js';
import type { Store } from './store.js';

const RETRY_MILLISECONDS = 250;

/**
 * The same store, but a read that finds the database away waits for it to come back. A request is better told at
 * once; a subscription must wait, or the event that it was in the middle of would be lost.
 */
export function retryingStore(store: Store, signal: AbortSignal): Store {
  const retrying = <T extends object>(subject: T): T =>
    new Proxy(subject, {
      get(target, name) {
        const member: unknown = Reflect.get(target, name);
        if (typeof member === 'object' && member !== null) return retrying(member);
        if (typeof member !== 'function') return member;
        const attempt = (...args: unknown[]): unknown => {
          const result: unknown = Reflect.apply(member, target, args);
          if (typeof (result as PromiseLike<unknown> | undefined)?.then !== 'function') return result;
          return (result as PromiseLike<unknown>).then(undefined, async (error: unknown) => {
            if (!isUnavailable(error) || signal.aborted) throw error;
            await sleep(RETRY_MILLISECONDS);
            return attempt(...args);
          });
        };
        return attempt;
      },
    });
  return retrying(store);
}
