import { StdioServerTransport } from '@modelcontextprotocol/sdk/server/stdio.js';
import { Console } from 'node:console';
import { once } from 'node:events';
import { setImmediate as breathe } from 'node:timers/promises';
import type { Client } from '../client/client.js';
import { type ProjectOptions } from '../client/options.js';
import { remark } from '../client/progress.js';
import { createToolServer } from './server.js';
import type { Permissions } from './tool.js';

/** Serves until the host closes standard input or sends a signal, and answers what it had asked by then. */
export async function serveOverStdio(
  client: Client,
  options: ProjectOptions,
  permissions: Permissions,
): Promise<void> {
  // Standard output is the protocol's alone, whatever a library may log.
  globalThis.console = new Console(process.stderr);
  const { server, idle } = createToolServer(client, options, permissions);
  server.server.onerror = ({ message }) => remark(`A message was not understood: ${message}`);
  const ended = Promise.race([
    once(process.stdin, 'end'),
    once(process, 'SIGINT'),
    once(process, 'SIGTERM'),
    new Promise<void>((resolve) => (server.server.onclose = resolve)),
  ]);
  await server.connect(new StdioServerTransport());
  await ended;
  // The SDK takes a few turns to hand a request over, and again to send its answer.
  await breathe();
  await idle();
  await breathe();
  await server.close();
}
