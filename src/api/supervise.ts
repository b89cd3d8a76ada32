import { TOKEN_NOTICES } from '../store/tokens.js';
import { accountOf, liveToken } from './access/caller.js';
import type { Context } from './builder.js';
import { exceeded } from './limits/exceeded.js';

const LONGEST_TIMER = 2 ** 31 - 1;

/** How long a connection may stay, once its subscriber is found slow, for the chance to read why. */
const FAREWELL_MILLISECONDS = 30_000;

/** What an event may have that says how far its subscription has got. */
export interface Placed {
  readonly event?: { readonly event_id: number };
  readonly revision?: number;
  readonly graph?: { readonly revision: number };
}

export function cursorOf({ event, revision, graph }: Placed): number | undefined {
  return event?.event_id ?? revision ?? graph?.revision;
}

/**
 * Watches over a subscription. It is counted; it ends with its token; and it ends when its subscriber stops
 * reading. Transports ask for an event only once the last is sent, so a slow subscriber holds one event at most.
 */
export async function supervise(
  context: Context,
  start: () => Promise<AsyncIterable<unknown>>,
): Promise<AsyncIterableIterator<unknown>> {
  const { store, caller, limits, usage, allowance, ended } = context;
  const release = usage.subscribe(accountOf(caller));
  ended.signal.addEventListener('abort', release);
  const source = await start().then(
    (events) => events[Symbol.asyncIterator](),
    (error: unknown) => {
      ended.abort();
      throw error;
    },
  );

  let failure: Error | undefined;
  let stall: NodeJS.Timeout | undefined;
  const end = (error?: unknown): void => {
    if (ended.signal.aborted) return;
    failure = error as Error | undefined;
    ended.abort();
    source.return?.().catch(() => undefined);
  };
  const checkToken = async (): Promise<void> =>
    void (caller.token && (await liveToken(store, caller.token.hash).catch(end)));
  if (caller.token) {
    const expiry = setTimeout(
      () => void checkToken(),
      Math.min(caller.token.expiresAt.getTime() - Date.now() + 10, LONGEST_TIMER),
    );
    const stopWatching = store.listener.watch(TOKEN_NOTICES, () => void checkToken());
    // The notice of a revocation may have come and gone while the subscription was starting.
    void checkToken();
    ended.signal.addEventListener('abort', () => {
      clearTimeout(expiry);
      stopWatching();
    });
  }
  const giveUp = (event: unknown): void => {
    const after = cursorOf(event as Placed);
    end(
      exceeded(
        limits,
        'stallSeconds',
        `The subscriber stopped reading. Subscribe again with \`after\` ${String(after)}.`,
        { after },
      ),
    );
    stall = setTimeout(() => caller.connection?.drop(), FAREWELL_MILLISECONDS).unref();
  };

  const supervised: AsyncIterableIterator<unknown> = {
    async next() {
      clearTimeout(stall);
      const result = ended.signal.aborted ? undefined : await source.next().catch(end);
      // A notice of revocation could still be on its way, so no event goes out on the strength of an old check.
      if (result?.done === false) await checkToken();
      if (failure) throw failure;
      if (!result || result.done || ended.signal.aborted) {
        end();
        return { done: true, value: undefined };
      }
      allowance.renew();
      stall = setTimeout(() => giveUp(result.value), limits.stallSeconds * 1000).unref();
      return result;
    },
    return() {
      clearTimeout(stall);
      end();
      return Promise.resolve({ done: true, value: undefined });
    },
    [Symbol.asyncIterator]: () => supervised,
  };
  return supervised;
}
