import type { Graph } from '../../model/graph.js';
import { kindOf, MAX_KEY_BYTES, nameOf } from '../../model/keys.js';
import { candidatesFor, plainReference } from '../../model/references.js';

/**
 * The key that one of a card's refs stands for. Refs are free text, often a URL or a remark, so one that names
 * no item counts only when it is plainly the key of an item to come.
 */
export function keyOfRef(graph: Graph, ref: string): string | undefined {
  const reference = plainReference(ref);
  const [item, another] = candidatesFor(graph, reference);
  if (item && !another) return item.key;
  const isOneWord = !/[\s\p{Cc}\p{Cs}]/u.test(ref.trim()) && Buffer.byteLength(reference) <= MAX_KEY_BYTES;
  return isOneWord && kindOf(reference) && nameOf(reference) !== '' ? reference : undefined;
}
