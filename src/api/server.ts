import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { renderGraphiQL } from '@graphql-yoga/render-graphiql';
import { invalid, messageOf, systemCodeOf, TrkError, type ErrorCode } from '../model/errors.js';
import type { Store } from '../store/store.js';
import { ACTOR_HEADER, actorFrom } from './actor.js';
import { createApi, type Api } from './api.js';
import type { FaultLog } from './errors.js';
import { graphiqlOptions } from './graphiql.js';
import { isLoopback, refusalOf } from './guard.js';
import { serveWebSockets } from './websocket.js';

export interface ServerOptions {
  readonly store: Store;
  /** Must be a loopback address. Any other is refused, since nothing would keep strangers out. */
  readonly host: string;
  /** 0 takes any free port. A port that is in use is an error. */
  readonly port: number;
  /** The project that GraphiQL's examples ask about. Without one they take the first that exists. */
  readonly project?: () => string | undefined;
  readonly onFault: FaultLog;
}

export interface RunningServer {
  readonly url: string;
  readonly api: Api;
  /** Starts answering. Until then requests wait, so that none sees a project before its first sync. */
  open(): void;
  /** Ends all connections. The store stays open. */
  close(): Promise<void>;
}

const ENDPOINT = '/graphql';

export function checkHost(host: string): void {
  if (isLoopback(host)) return;
  throw invalid(
    `trk has no access control yet, so it serves only on loopback (127.0.0.1 or ::1), not on ${host}.`,
  );
}

export async function startServer({
  store,
  host,
  port,
  project,
  onFault,
}: ServerOptions): Promise<RunningServer> {
  checkHost(host);
  const api = createApi({
    store,
    onFault,
    renderGraphiQL,
    graphiql: () => graphiqlOptions(store, project?.()),
  });
  let open = (): void => undefined;
  const opened = new Promise<void>((resolve) => (open = resolve));
  const server = createServer((request, response) => void opened.then(() => route(api, request, response)));
  const sockets = serveWebSockets(server, ENDPOINT, api, opened);
  await listen(server, host.replace(/^\[|\]$/g, ''), port);

  const bound = server.address() as AddressInfo;
  return {
    url: `http://${bound.family === 'IPv6' ? `[${bound.address}]` : bound.address}:${bound.port}${ENDPOINT}`,
    api,
    open,
    async close() {
      const closed = once(server.close(), 'close');
      await sockets.close();
      server.closeAllConnections();
      await closed;
    },
  };
}

function route(api: Api, request: IncomingMessage, response: ServerResponse): void {
  const refusal = refusalOf(request.headers);
  const path = request.url?.split('?')[0];
  if (refusal !== undefined) refuse(response, 403, 'FORBIDDEN', refusal);
  else if (path === ENDPOINT)
    void api.http.handle(request, response, { actor: actorFrom(request.headers[ACTOR_HEADER]) });
  else if (path === '/') response.writeHead(302, { location: ENDPOINT }).end();
  else refuse(response, 404, 'NOT_FOUND', `Nothing is served here. The API is at ${ENDPOINT}.`);
}

function refuse(response: ServerResponse, status: number, code: ErrorCode, message: string): void {
  response.writeHead(status, { 'content-type': 'application/json; charset=utf-8' });
  response.end(JSON.stringify({ errors: [{ message, extensions: { code } }] }));
}

async function listen(server: Server, host: string, port: number): Promise<void> {
  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    const cause =
      systemCodeOf(error) === 'EADDRINUSE' ? 'it is in use. Choose another with --port' : messageOf(error);
    throw new TrkError('SERVICE_UNAVAILABLE', `Cannot listen on port ${port} of ${host}: ${cause}.`);
  }
}
