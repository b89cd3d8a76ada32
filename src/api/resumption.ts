// How a feed resumes. Each event has an id, which is the `after` that would follow on from it. A client sends the
// last one back in the header Last-Event-ID, or over any transport as `extensions.lastEventId`.
import type { ExecutionResult } from 'graphql';
import type { FetchAPI, Plugin, YogaInitialContext } from 'graphql-yoga';
import { TrkError } from '../model/errors.js';
import type { Context } from './builder.js';

export interface Resumption {
  /** As the client sent it. Null when it has seen no event yet. */
  readonly lastEventId: unknown;
  /** Where the feed began, once it has. A subscription that gives only current values has none. */
  start?: number;
}

const EVENT_STREAM = 'text/event-stream';

/** Undefined for a client that cannot use ids, whose events then stay without them. */
export function resumptionOf({
  params: { extensions },
  request,
}: Pick<YogaInitialContext, 'params'> & { request?: Request }): Resumption | undefined {
  const header = request?.headers.get('last-event-id') || undefined;
  const lastEventId: unknown = header ?? extensions?.lastEventId;
  if (lastEventId !== undefined) return { lastEventId };
  return request?.headers.get('accept')?.includes(EVENT_STREAM) ? { lastEventId: null } : undefined;
}

export const isResumed = ({ resumption }: Context): boolean => (resumption?.lastEventId ?? null) !== null;

/** Where a feed starts. A reconnecting client repeats its first `after`, so its last event's id overrides that. */
export function startOfFeed({ resumption }: Context, after: number): number {
  if (!resumption) return after;
  const id = resumption.lastEventId ?? after;
  const start = typeof id === 'string' && /^\d+$/.test(id) ? Number(id) : id;
  if (!Number.isSafeInteger(start))
    throw new TrkError('BAD_CURSOR', `${JSON.stringify(id)} is not the id of an event of this feed.`);
  return (resumption.start = start as number);
}

const PING_MILLISECONDS = 12_000;

/** Yoga's own writer of server-sent events gives them no ids. */
function eventStream(results: AsyncIterable<ExecutionResult>, start: number, fetchAPI: FetchAPI): Response {
  const events = results[Symbol.asyncIterator]();
  const bytes = (text: string): Uint8Array => Buffer.from(text);
  let ping: NodeJS.Timeout | undefined;
  let isCancelled = false;
  const body = new fetchAPI.ReadableStream<Uint8Array>({
    start(stream) {
      // An id without data is no event, but a client that is cut off before the first one resumes from it.
      stream.enqueue(bytes(`:\nid: ${start}\n\n`));
      ping = setInterval(
        () => (stream.desiredSize ?? 0) > 0 && stream.enqueue(bytes(':\n\n')),
        PING_MILLISECONDS,
      );
    },
    async pull(stream) {
      let step = await events.next();
      while (!step.done && isPositionOnly(step.value)) step = await events.next();
      if (isCancelled) return;
      if (step.done) {
        clearInterval(ping);
        stream.enqueue(bytes('event: complete\ndata:\n\n'));
        return stream.close();
      }
      const { extensions, ...result } = step.value;
      const id = typeof extensions?.eventId === 'number' ? `id: ${extensions.eventId}\n` : '';
      stream.enqueue(bytes(`${id}event: next\ndata: ${JSON.stringify(result)}\n\n`));
    },
    async cancel() {
      isCancelled = true;
      clearInterval(ping);
      await events.return?.();
    },
  });
  const headers = {
    'content-type': EVENT_STREAM,
    'cache-control': 'no-cache',
    // Keeps a proxy from holding events back to compress them.
    'content-encoding': 'none',
  };
  return new fetchAPI.Response(body, { headers });
}

const isPositionOnly = (result: ExecutionResult): boolean => !('data' in result) && !result.errors;

export function eventIds(): Plugin<Context> {
  const resumptions = new WeakMap<Request, Resumption | undefined>();
  return {
    onSubscribe({ args: { contextValue } }) {
      // Over a WebSocket there is no request.
      const { request, resumption } = contextValue as Context & { request?: Request };
      if (request) resumptions.set(request, resumption);
    },
    onResultProcess(processing) {
      const { request, result, resultProcessor } = processing;
      const start = resumptions.get(request)?.start;
      if (start === undefined || !resultProcessor || !(Symbol.asyncIterator in result)) return;
      processing.setResultProcessor(
        (results, fetchAPI) => eventStream(results as AsyncIterable<ExecutionResult>, start, fetchAPI),
        EVENT_STREAM,
      );
    },
  };
}
