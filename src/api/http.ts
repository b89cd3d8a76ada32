import type { IncomingMessage, ServerResponse } from 'node:http';
import { Readable } from 'node:stream';
import { allows } from '../model/access.js';
import { ACTOR_HEADER, actorFrom } from '../model/actor.js';
import { TrkError } from '../model/errors.js';
import type { Limits } from '../model/limits.js';
import type { Store } from '../store/store.js';
import type { Caller, Connection } from './access/caller.js';
import { checkDoor } from './access/origins.js';
import { admit, connectionOf, type AdmissionOptions } from './admission.js';
import { BLOB_PATH, serveBlob } from './blobs.js';
import { serveExplorer } from './explorer.js';
import { tooLarge } from './limits/exceeded.js';

export const ENDPOINT = '/graphql';

const STATUSES: Readonly<Record<string, number>> = {
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  MESSAGE_TOO_LARGE: 413,
  RATE_LIMIT_EXCEEDED: 429,
  INTERNAL_ERROR: 500,
  SERVICE_UNAVAILABLE: 503,
};

const USUAL_HEADERS = `authorization, content-type, idempotency-key, last-event-id, x-request-id, ${ACTOR_HEADER}`;

/** An allowed origin may send any header: clients add their own, such as `traceparent`, and trk ignores those. */
function preflightFor({ headers }: IncomingMessage): Record<string, string> {
  const asked = headers['access-control-request-headers'];
  return {
    'access-control-allow-methods': 'GET, POST',
    'access-control-allow-headers': asked ? `${USUAL_HEADERS}, ${asked}` : USUAL_HEADERS,
    'access-control-max-age': '600',
    vary: 'Origin, Access-Control-Request-Headers',
  };
}

export async function serveHttp(
  admission: AdmissionOptions,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const connection = connectionOf(request, 'HTTP');
  response.setHeader('x-request-id', connection.id);
  try {
    await route(admission, connection, request, response);
  } catch (error) {
    const { message, extensions } = admission.api.present(error);
    admission.observer.refused(connection, String(extensions.code));
    if (response.headersSent) return connection.drop();
    if (extensions.code === 'UNAUTHENTICATED') response.setHeader('www-authenticate', 'Bearer');
    if (typeof extensions.retryAfterSeconds === 'number')
      response.setHeader('retry-after', extensions.retryAfterSeconds);
    respond(response, STATUSES[String(extensions.code)] ?? 400, { errors: [{ message, extensions }] });
    // The rest of the body is let go by unread, so that a client that is still sending gets to see the refusal.
    request.resume();
  }
}

function respond(response: ServerResponse, status: number, body: object): void {
  response
    .writeHead(status, { 'content-type': 'application/json; charset=utf-8', 'cache-control': 'no-store' })
    .end(JSON.stringify(body));
}

async function route(
  admission: AdmissionOptions,
  connection: Connection,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<void> {
  const { api, store, observer } = admission;
  const { headers, method } = request;
  const [path = ''] = request.url?.split('?') ?? [];
  // Probes come by whatever name the orchestrator has for this machine, and learn nothing but these words.
  if (path === '/healthz') return respond(response, 200, { status: 'alive' });
  if (path === '/readyz') {
    const status = admission.state === 'open' ? await databaseStatus(store) : admission.state;
    return respond(response, status === 'ready' ? 200 : 503, { status });
  }

  checkDoor(admission, headers);
  response.setHeader('vary', 'Origin');
  if (headers.origin !== undefined && admission.origins.includes(headers.origin)) {
    response
      .setHeader('access-control-allow-origin', headers.origin)
      .setHeader('access-control-expose-headers', 'x-request-id, retry-after');
    if (method === 'OPTIONS') return void response.writeHead(204, preflightFor(request)).end();
  }
  const admitted = (): Promise<Caller> =>
    admit(admission, { secret: headers.authorization, actor: actorFrom(headers[ACTOR_HEADER]), connection });

  if (path === ENDPOINT && method === 'GET' && headers.accept?.includes('text/html')) {
    // GraphiQL's page needs no token. It is given no grants either, whatever else the request may hold.
    await admission.opened;
    const page = await api.http.fetch(
      `http://localhost${ENDPOINT}`,
      { headers: { accept: 'text/html' } },
      { caller: { actor: '', grants: [] } },
    );
    response.writeHead(page.status, { 'content-type': 'text/html; charset=utf-8' }).end(await page.text());
  } else if (path === ENDPOINT) {
    const caller = {
      ...(await admitted()),
      idempotencyKey: headers['idempotency-key'] as string | undefined,
    };
    await api.http.handle(await withinSize(api.limits, request, response), response, { caller });
  } else if (BLOB_PATH.test(path) && (method === 'GET' || method === 'HEAD')) {
    await serveBlob(store, await admitted(), path, response);
  } else if (path === '/metrics') {
    if (!allows((await admitted()).grants, null, 'READER'))
      throw new TrkError('FORBIDDEN', 'Metrics need a role in every project.');
    const { type, text } = await observer.metrics(api.usage.subscriptions);
    response.writeHead(200, { 'content-type': type }).end(text);
  } else if (!serveExplorer(request, response, admission.project?.())) {
    throw new TrkError('NOT_FOUND', `Nothing is served here. The API is at ${ENDPOINT}.`);
  }
}

/** Node holds a body to the length that it declares. One that declares none is read here, up to the limit. */
async function withinSize(
  limits: Limits,
  request: IncomingMessage,
  response: ServerResponse,
): Promise<IncomingMessage> {
  const { headers, method, url } = request;
  if (Number(headers['content-length']) > limits.requestBytes) throw tooLarge(limits);
  if (headers['transfer-encoding'] === undefined) return request;
  const pieces: Buffer[] = [];
  let size = 0;
  for await (const piece of request.iterator({ destroyOnReturn: false }) as AsyncIterable<Buffer>) {
    pieces.push(piece);
    if ((size += piece.length) <= limits.requestBytes) continue;
    response.setHeader('connection', 'close');
    throw tooLarge(limits);
  }
  return Object.assign(Readable.from(pieces, { objectMode: false }), {
    headers,
    method,
    url,
  }) as IncomingMessage;
}

const PROBE_MILLISECONDS = 3000;

async function databaseStatus({ readers, listener }: Store): Promise<string> {
  const probe = { text: 'SELECT 1', query_timeout: PROBE_MILLISECONDS };
  return readers.query(probe).then(
    () => (listener.isDeaf ? 'no notifications' : 'ready'),
    () => 'no database',
  );
}
