import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';
import { invalid, TrkError } from '../../model/errors.js';
import { inProtocol } from '../../model/protocol.js';

export function isLoopback(hostname: string): boolean {
  const name = hostname.toLowerCase();
  return ['localhost', '::1', '[::1]'].includes(name) || (isIPv4(name) && name.startsWith('127.'));
}

export interface OriginPolicy {
  readonly needsToken: boolean;
  /** The origins, besides the server's own, whose pages may call it. */
  readonly origins: readonly string[];
}

export function originFrom(written: string): string {
  const url = URL.canParse(written) ? new URL(written) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === `${url.origin}/`) return url.origin;
  throw invalid(`"${written}" is not an origin. Give one such as https://app.example.com, with no path.`);
}

/**
 * Listening on loopback does not keep web pages out: any page can send a request here, which gives its Origin, or
 * have its own name resolve here, which gives a foreign Host. Where a token is needed, any name will do.
 */
export function checkDoor(
  { needsToken, origins }: OriginPolicy,
  { host = '', origin }: IncomingHttpHeaders,
): void {
  if (!needsToken && !isLoopback(host.replace(/:\d+$/, ''))) {
    throw new TrkError(
      'FORBIDDEN',
      `The Host ${JSON.stringify(host)} is not this machine. Use localhost, or serve with --auth.`,
      inProtocol('CONNECTION_REFUSED'),
    );
  }
  const allowed = [`http://${host}`, ...(needsToken ? [`https://${host}`] : []), ...origins].map((each) =>
    each.toLowerCase(),
  );
  if (origin !== undefined && !allowed.includes(origin.toLowerCase())) {
    throw new TrkError(
      'FORBIDDEN',
      `Requests from the origin ${JSON.stringify(origin)} are not allowed. --origin allows one.`,
      inProtocol('CONNECTION_REFUSED'),
    );
  }
}
