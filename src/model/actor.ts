import { unescape } from 'node:querystring';

/** Names the author of a request's commits, percent-encoded. Over WebSocket, the connection parameter `actor` does. */
export const ACTOR_HEADER = 'x-trk-actor';

export function actorFrom(given: unknown): string {
  const name = typeof given === 'string' ? unescape(given).replace(/\p{Cc}/gu, ' ') : '';
  return name.trim().slice(0, 200).toWellFormed() || 'anonymous';
}
