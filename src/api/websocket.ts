import { CloseCode } from 'graphql-ws';
import { useServer } from 'graphql-ws/use/ws';
import { STATUS_CODES, type IncomingMessage, type Server } from 'node:http';
import { WebSocketServer } from 'ws';
import { ACTOR_HEADER, actorFrom } from '../model/actor.js';
import { messageOf, TrkError } from '../model/errors.js';
import { entryOf } from '../model/lists.js';
import type { Caller, Connection } from './access/caller.js';
import { checkDoor } from './access/origins.js';
import { admit, connectionOf, type AdmissionOptions } from './admission.js';
import type { Prepared } from './api.js';
import { ENDPOINT } from './http.js';

const CLOSE_TIME_LIMIT = 1000;

interface Socket {
  readonly connectionParams?: Readonly<Record<string, unknown>>;
  readonly extra: { readonly request: IncomingMessage };
}

/** Serves graphql-ws on an HTTP server's upgrade requests, behind the same door as its other requests. */
export function serveWebSockets(server: Server, admission: AdmissionOptions): { close(): Promise<void> } {
  const { api, observer } = admission;
  // A larger message closes the socket with 1009, which is the protocol's own code for that.
  const sockets = new WebSocketServer({ noServer: true, maxPayload: api.limits.requestBytes });
  const connections = new WeakMap<IncomingMessage, Connection>();
  const connectionFor = (request: IncomingMessage): Connection =>
    entryOf(connections, request, () => connectionOf(request, 'WEBSOCKET'));

  server.on('upgrade', (request, socket, head) => {
    try {
      checkDoor(admission, request.headers);
      if (request.url?.split('?')[0] !== ENDPOINT)
        throw new TrkError('NOT_FOUND', `The API is at ${ENDPOINT}.`);
      sockets.handleUpgrade(request, socket, head, (client) => {
        sockets.emit('connection', client, request);
        // graphql-ws would print a client's malformed or oversized frame as an error of the server's.
        client
          .removeAllListeners('error')
          .on('error', () => observer.refused(connectionFor(request), 'BAD_REQUEST'));
      });
    } catch (error) {
      const status = (error as TrkError).code === 'NOT_FOUND' ? 404 : 403;
      observer.refused(connectionFor(request), (error as TrkError).code);
      socket.on('error', () => socket.destroy());
      socket.end(
        `HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n${messageOf(error)}`,
      );
    }
  });

  const admitted = async ({ connectionParams: params, extra: { request } }: Socket): Promise<Caller> => {
    const secret =
      params?.token ?? params?.authorization ?? params?.Authorization ?? request.headers.authorization;
    const connection = connectionFor(request);
    return admit(admission, {
      secret,
      actor: actorFrom(params?.actor ?? request.headers[ACTOR_HEADER]),
      connection,
    }).catch((error: unknown) => {
      const refusal = api.present(error);
      observer.refused(connection, String(refusal.extensions.code));
      throw refusal;
    });
  };
  const isUnauthenticated = (error: unknown): boolean =>
    api.present(error).extensions.code === 'UNAUTHENTICATED';

  const protocol = useServer(
    {
      // Any other refusal is passing, and each operation is admitted anew.
      onConnect: (socket) =>
        admitted(socket).then(
          () => true,
          (error) => !isUnauthenticated(error),
        ),
      async onSubscribe(socket, _id, operation) {
        // A client that asks and asks without reading would have the answers pile up here.
        if (socket.extra.socket.bufferedAmount > api.limits.requestBytes) socket.extra.socket.terminate();
        return admitted(socket).then(
          (caller) => api.prepare(operation, caller),
          (error) => [api.present(error)],
        );
      },
      execute: (args) => (args as Prepared).rootValue.execute(args),
      subscribe: (args) => (args as Prepared).rootValue.subscribe(args),
      onError({ extra: { socket } }, _id, _operation, errors) {
        if (errors.some(isUnauthenticated))
          setImmediate(() => socket.close(CloseCode.Forbidden, 'UNAUTHENTICATED'));
        return errors.map((error) => api.present(error).toJSON());
      },
    },
    sockets,
  );
  return {
    async close() {
      // A client that never answers the closing handshake must not hold the server up.
      const timer = setTimeout(
        () => sockets.clients.forEach((client) => client.terminate()),
        CLOSE_TIME_LIMIT,
      );
      await protocol.dispose();
      clearTimeout(timer);
    },
  };
}
