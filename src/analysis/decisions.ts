import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { byKey } from '../model/lists.js';

/** The ADRs that replace this one, in key order. A decision that was turned down replaces nothing. */
export function successorsOf(graph: Graph, adr: Item): Item[] {
  return graph
    .referrers(adr.key, 'supersedes', 'adr')
    .filter(({ status }) => status?.toLowerCase() !== 'rejected')
    .sort(byKey);
}
