import type { Item } from '../model/item.js';

/** The id of the board whose events decide what an item says, if there is one. */
export function boardOf(item: Item): string | undefined {
  return item.kind === 'card' ? item.key : undefined;
}
