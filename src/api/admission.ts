import { randomUUID } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { TrkError } from '../model/errors.js';
import type { Store } from '../store/store.js';
import { accountOf, authenticate, type Caller, type Connection, type Credentials } from './access/caller.js';
import type { OriginPolicy } from './access/origins.js';
import type { Api } from './api.js';
import type { Observer } from './observer.js';

/** What a server's transports share. */
export interface AdmissionOptions extends OriginPolicy {
  readonly store: Store;
  readonly api: Api;
  readonly observer: Observer;
  /** Resolves when the server starts answering. */
  readonly opened: Promise<void>;
  /** The project on which the explorer opens. Absent where its name is not for everyone to see. */
  readonly project?: () => string | undefined;
  state: 'starting' | 'open' | 'draining';
}

/** A proxy's request id is kept, so that its log and ours can be joined. */
export function connectionOf(
  { headers, socket }: IncomingMessage,
  transport: Connection['transport'],
): Connection {
  const given = String(headers['x-request-id'] ?? '');
  const id = /^[\w.-]{1,100}$/.test(given) ? given : randomUUID();
  return {
    id,
    transport,
    address: socket.remoteAddress ?? 'unknown',
    connectedAt: new Date(),
    isOpen: () => !socket.destroyed,
    drop: () => void socket.destroy(),
  };
}

/** Lets one operation in, or refuses it. Every transport comes by here. */
export async function admit(entrance: AdmissionOptions, credentials: Credentials): Promise<Caller> {
  await entrance.opened;
  if (entrance.state === 'draining')
    throw new TrkError('SERVICE_UNAVAILABLE', 'This server is shutting down. Try again.');
  const { store, needsToken, api } = entrance;
  const caller = await authenticate(store, needsToken, credentials).catch((error: unknown) => {
    api.usage.spend(accountOf(credentials));
    throw error;
  });
  api.usage.spend(accountOf(caller));
  return caller;
}
