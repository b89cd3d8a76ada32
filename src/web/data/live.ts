import { print } from 'graphql';
import { createClient } from 'graphql-ws';
import { useEffect, useState } from 'react';
import type { CombinedError } from 'urql';
import { client, ENDPOINT, isBusy } from './client.js';
import { currentToken } from './credentials.js';
import { graphql } from './graphql.js';

const HEAD = graphql(`query Head($slug: String!) { project(slug: $slug) { revision } }`);
const COMMITS = graphql(
  `subscription Commits($slug: String!, $after: Int) { changes(project: $slug, after: $after) { revision } }`,
);

const SETTLE_TIME = 150;
const PING_INTERVAL = 10_000;
const LONGEST_WAIT = 5000;

export interface Live {
  readonly connection: 'connecting' | 'live' | 'lost';
  /** The latest revision. Undefined until it is known. */
  readonly head?: number;
  /** Rises each time that the connection comes back, so that what failed meanwhile is asked again. */
  readonly recoveries: number;
  readonly error?: CombinedError;
}

/** Reports each commit after a revision, until the connection ends, however it ends. */
async function listen(
  slug: string,
  after: number,
  signal: AbortSignal,
  on: { open(): void; commit(revision: number): void },
): Promise<void> {
  let silence: number | undefined;
  const socket = createClient({
    url: `${location.origin.replace('http', 'ws')}${ENDPOINT}`,
    connectionParams: { token: currentToken() ?? undefined },
    retryAttempts: 0,
    keepAlive: PING_INTERVAL,
    connectionAckWaitTimeout: PING_INTERVAL,
    on: {
      connected: () => on.open(),
      // A connection that died without a word shows only as a ping with no answer.
      ping(received) {
        if (!received) silence = setTimeout(end, PING_INTERVAL);
      },
      pong(received) {
        if (received) clearTimeout(silence);
      },
    },
  });
  let end = (): void => undefined;
  await new Promise<void>((resolve) => {
    end = () => resolve();
    signal.addEventListener('abort', end);
    socket.subscribe<{ changes: { revision: number } }>(
      { query: print(COMMITS), variables: { slug, after } },
      { next: ({ data }) => (data ? on.commit(data.changes.revision) : end()), error: end, complete: end },
    );
  });
  signal.removeEventListener('abort', end);
  clearTimeout(silence);
  await Promise.resolve(socket.dispose()).catch(() => undefined);
}

async function follow(
  slug: string,
  signal: AbortSignal,
  report: (change: Partial<Live>) => void,
): Promise<void> {
  let [failures, recoveries] = [0, 0];
  let settling: number | undefined;
  let latest = 0;
  // A new revision cancels the requests for the last. Waiting for those keeps a stream of commits from starving them.
  const settle = (): void => {
    settling = isBusy() ? setTimeout(settle, SETTLE_TIME) : undefined;
    if (settling === undefined) report({ head: latest });
  };

  while (!signal.aborted) {
    const { data, error } = await client.query(HEAD, { slug });
    if (data?.project && !signal.aborted) {
      latest = data.project.revision;
      report({ head: latest, error: undefined });
      await listen(slug, latest, signal, {
        open() {
          if (failures > 0) recoveries++;
          failures = 0;
          report({ connection: 'live', recoveries });
        },
        commit(revision) {
          latest = revision;
          settling ??= setTimeout(settle, SETTLE_TIME);
        },
      });
    }
    report({ connection: 'lost', error });
    await new Promise((resolve) => setTimeout(resolve, Math.min(250 * 2 ** failures++, LONGEST_WAIT)));
  }
}

/** Follows a project's revision. Each attempt starts by asking for the latest, so nothing is missed. */
export function useLive(slug: string): Live {
  const [live, setLive] = useState<Live>({ connection: 'connecting', recoveries: 0 });
  useEffect(() => {
    const ending = new AbortController();
    void follow(slug, ending.signal, (change) => {
      if (!ending.signal.aborted) setLive((before) => ({ ...before, ...change }));
    });
    return () => ending.abort();
  }, [slug]);
  return live;
}
