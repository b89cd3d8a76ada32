import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Order } from '../paging.js';
import type { InGraph, ItemView } from './refs.js';

export function itemViews(graph: Graph, items: readonly Item[]): ItemView[] {
  return items.map((item) => ({ graph, item }));
}

export function inGraph<T>(graph: Graph): (value: T) => InGraph<T> {
  return (value) => ({ graph, ...value });
}

/** Largest first, with those that have no value last. */
export function byValue<T>(
  name: string,
  valueOf: (member: T) => number | null,
  keyOf: (member: T) => string,
): Order<T> {
  return { name, position: (member) => [valueOf(member), keyOf(member)], descending: [true] };
}
