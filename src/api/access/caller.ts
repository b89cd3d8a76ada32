import { FULL_ACCESS, type Grant } from '../../model/access.js';
import { TrkError } from '../../model/errors.js';
import { inProtocol } from '../../model/protocol.js';
import type { Store } from '../../store/store.js';
import { hashOf, isLive, type Token } from '../../store/tokens.js';

/** The HTTP request or WebSocket that an operation came by. */
export interface Connection {
  /** In the log, and for HTTP in the response's `x-request-id`. */
  readonly id: string;
  readonly transport: 'HTTP' | 'WEBSOCKET';
  readonly address: string;
  readonly connectedAt: Date;
  /** False once the client has left. */
  isOpen(): boolean;
  /** Ends it without ceremony. */
  drop(): void;
}

/** Who is asking, as a transport has established it. */
export interface Caller {
  /** Who is recorded as the author of a commit. */
  readonly actor: string;
  readonly grants: readonly Grant[];
  readonly token?: Token;
  /** Absent for a command in this process, which has the database itself and so needs no leave. */
  readonly connection?: Connection;
  readonly idempotencyKey?: string;
}

export function localCaller(actor: string): Caller {
  return { actor, grants: FULL_ACCESS };
}

/** The actor of a commit that a caller says someone else wrote. A token always signs with its own name too. */
export function onBehalfOf({ actor, token }: Caller, author: string | undefined): string {
  if (!author) return actor;
  return token ? `${author} (via ${actor})` : author;
}

/** Limits are counted for each token, and without one for each address. */
export function accountOf({ token, connection }: Pick<Caller, 'token' | 'connection'>): string | undefined {
  return token?.id ?? connection?.address;
}

export interface Credentials {
  /** A token, with or without `Bearer` before it. */
  readonly secret: unknown;
  /** The name that the client gives itself. A token's own name overrides it. */
  readonly actor: string;
  readonly connection: Connection;
}

/** The token is looked up anew each time, so that revoking it takes effect at once on every server. */
export async function authenticate(
  store: Store,
  required: boolean,
  { secret, actor, connection }: Credentials,
): Promise<Caller> {
  if (typeof secret !== 'string' || secret === '') {
    if (required)
      throw new TrkError('UNAUTHENTICATED', 'This server needs a token. `trk token create` makes one.');
    return { actor, grants: FULL_ACCESS, connection };
  }
  const token = await liveToken(store, hashOf(secret.replace(/^bearer +/i, '').trim()));
  return { actor: token.name, grants: token.grants, token, connection };
}

export async function liveToken(store: Store, hash: string): Promise<Token> {
  const token = await store.loaders.token.load(hash);
  if (token && isLive(token)) return token;
  const fault = !token ? 'is not known' : token.revokedAt ? 'has been revoked' : 'has expired';
  throw new TrkError('UNAUTHENTICATED', `This token ${fault}.`, token ? inProtocol('SESSION_EXPIRED') : {});
}
