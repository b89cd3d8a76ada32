import { STATUS_CODES, type Server } from 'node:http';
import { useServer } from 'graphql-ws/use/ws';
import { WebSocketServer } from 'ws';
import { ACTOR_HEADER, actorFrom } from './actor.js';
import type { Api, Prepared } from './api.js';
import { refusalOf } from './guard.js';

const CLOSE_TIME_LIMIT = 1000;

/** Serves graphql-ws on an HTTP server's upgrade requests, behind the same guard as its other requests. */
export function serveWebSockets(
  server: Server,
  path: string,
  api: Api,
  opened: Promise<void>,
): { close(): Promise<void> } {
  const sockets = new WebSocketServer({ noServer: true });
  server.on('upgrade', (request, socket, head) => {
    const refusal = refusalOf(request.headers);
    if (refusal === undefined && request.url?.split('?')[0] === path) {
      sockets.handleUpgrade(request, socket, head, (client) => sockets.emit('connection', client, request));
      return;
    }
    const status = refusal === undefined ? 404 : 403;
    socket.on('error', () => socket.destroy());
    socket.end(`HTTP/1.1 ${status} ${STATUS_CODES[status]}\r\nConnection: close\r\n\r\n${refusal ?? ''}`);
  });

  const protocol = useServer(
    {
      onConnect: () => opened,
      onSubscribe: ({ connectionParams, extra }, _id, operation) =>
        api.prepare(operation, {
          actor: actorFrom(connectionParams?.actor ?? extra.request.headers[ACTOR_HEADER]),
        }),
      execute: (args) => (args as Prepared).rootValue.execute(args),
      subscribe: (args) => (args as Prepared).rootValue.subscribe(args),
      onError: (_context, _id, _operation, errors) => errors.map((error) => api.present(error).toJSON()),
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
