import type { IncomingHttpHeaders } from 'node:http';
import { isIPv4 } from 'node:net';

export function isLoopback(hostname: string): boolean {
  const name = hostname.toLowerCase();
  return ['localhost', '::1', '[::1]'].includes(name) || (isIPv4(name) && name.startsWith('127.'));
}

/**
 * Why a request is refused, if it is. Listening on loopback does not keep web pages out: any page can send a
 * request here, which gives its Origin, or have its own name resolve here, which gives a foreign Host.
 */
export function refusalOf({ host = '', origin }: IncomingHttpHeaders): string | undefined {
  if (!isLoopback(host.replace(/:\d+$/, ''))) {
    return `The Host ${JSON.stringify(host)} is not this machine. Use localhost or 127.0.0.1.`;
  }
  if (origin !== undefined && origin.toLowerCase() !== `http://${host.toLowerCase()}`) {
    return `Requests from the origin ${JSON.stringify(origin)} are not allowed.`;
  }
  return undefined;
}
