import { createHash } from 'node:crypto';
import { boundsOf, claimsOf } from './fields.js';
import type { Item } from './item.js';

export function digestOf(text: string): string {
  return createHash('sha256').update(text).digest().toString('base64url', 0, 16);
}

/** A text without what can change while it goes on saying the same: white space, and the ticks in check boxes. */
export function wordingOf(text: string): string {
  return text
    .normalize('NFC')
    .replace(/\s+/g, ' ')
    .replace(/([-*+.)] )\[[xX]\]/g, '$1[ ]')
    .trim();
}

/**
 * Stands for what an item says: its title, wording, claims and bounds, but not its status. These are written to
 * committed files, so how they are made must never change.
 */
export function meaningOf(item: Item): string {
  const claims = claimsOf(item).map(({ subject, value }) => JSON.stringify([subject, wordingOf(value)]));
  const bounds = boundsOf(item).map(({ metric, min, max }) => JSON.stringify([metric, min, max]));
  const parts = [wordingOf(item.title), item.wordingDigest, claims.sort(), bounds.sort()];
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);
}
