import { COLLECTION_LIMITS } from '../../model/collection-limits.js';
import { invalid } from '../../model/errors.js';
import { type Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import { wiringOf, type Link } from '../../model/link.js';
import { compareText, entryOf, groupBy } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import type { Placement, Rectangle } from '../../model/placement.js';

export function parentOf(graph: Graph, collection: Item): Item | undefined {
  const parent = graph.item(textField(collection, 'parent') ?? '');
  return parent?.kind === 'collection' ? parent : undefined;
}

/** Nearest first. It ends past the greatest depth, so that it ends on a draft that has a cycle. */
export function ancestorsOf(graph: Graph, collection: Item): Item[] {
  const ancestors: Item[] = [];
  for (
    let at = parentOf(graph, collection);
    at && ancestors.length <= COLLECTION_LIMITS.collectionDepth;
    at = parentOf(graph, at)
  )
    ancestors.push(at);
  return ancestors;
}

const byParent = perGraph((graph) =>
  groupBy(graph.indexed('collection'), (each) => textField(each, 'parent')),
);

/** The children of null are the collections at the top. */
export function childrenOf(graph: Graph, key: string | null): readonly Item[] {
  return byParent(graph).get(key) ?? [];
}

/** The collections down to some levels below one. */
export function descendantsOf(
  graph: Graph,
  key: string | null,
  levels: number = COLLECTION_LIMITS.collectionDepth,
): Item[] {
  if (levels === 0) return [];
  return childrenOf(graph, key).flatMap((child) => [child, ...descendantsOf(graph, child.key, levels - 1)]);
}

export type SearchScope = 'DIRECT_ONLY' | 'ONE_LEVEL' | 'MAX_DEPTH' | 'RECURSIVE';

export interface Scoped {
  readonly scope?: SearchScope | null;
  readonly maxDepth?: number | null;
}

/** How many levels of nested collections a scope takes in. */
export function levelsOf({ scope, maxDepth }: Scoped, usual: SearchScope): number {
  const hasDepth = typeof maxDepth === 'number';
  const chosen = scope ?? (hasDepth ? 'MAX_DEPTH' : usual);
  if ((chosen === 'MAX_DEPTH') !== hasDepth || (maxDepth ?? 0) < 0)
    throw invalid('The scope MAX_DEPTH, and no other, takes a `maxDepth` of 0 or more.');
  return {
    DIRECT_ONLY: 0,
    ONE_LEVEL: 1,
    MAX_DEPTH: maxDepth ?? 0,
    RECURSIVE: COLLECTION_LIMITS.collectionDepth,
  }[chosen];
}

const contents = perGraph(() => new Map<string, Placement[]>());

/** A placement waits unseen while its item's file is away, as on another branch. */
export function contentsOf(graph: Graph, key: string): readonly Placement[] {
  return entryOf(contents(graph), key, () => graph.placementsIn(key).filter(({ item }) => graph.item(item)));
}

/** The keys of the items in a collection and some levels below it, each once. */
export function itemKeysIn(graph: Graph, key: string, levels?: number): string[] {
  const keys = [key, ...descendantsOf(graph, key, levels).map((each) => each.key)];
  return [...new Set(keys.flatMap((each) => contentsOf(graph, each).map(({ item }) => item)))];
}

/** How many items of each kind lie directly in a collection. */
export function kindCountsIn(graph: Graph, key: string): Map<string, number> {
  const byKind = groupBy(graph.itemsAt(itemKeysIn(graph, key, 0)), ({ kind }) => kind);
  return new Map([...byKind].map(([kind, { length }]) => [kind, length]));
}

/** Whether an item is placed in a collection, or is a collection directly within it. */
export function liesWithin(graph: Graph, key: string, collection: string): boolean {
  const item = graph.item(key);
  if (item?.kind === 'collection') return item.fields.parent === collection;
  return graph.placementsOf(key).some((each) => each.collection === collection);
}

export function extentOf(graph: Graph, key: string): Rectangle | null {
  const placements = contentsOf(graph, key);
  if (placements.length === 0) return null;
  const least = (value: (each: Placement) => number): number =>
    placements.reduce((found, each) => Math.min(found, value(each)), Infinity);
  const [x, y] = [least((each) => each.x), least((each) => each.y)];
  return {
    x,
    y,
    width: -least((each) => -each.x - each.width) - x,
    height: -least((each) => -each.y - each.height) - y,
  };
}

export function lastActivityIn(graph: Graph, collection: Item): number {
  return contentsOf(graph, collection.key).reduce(
    (latest, { item, updatedAt }) => Math.max(latest, updatedAt, graph.item(item)?.updatedAt ?? 0),
    collection.updatedAt,
  );
}

export function linksWithin(graph: Graph, key: string): Link[] {
  const peers = new Set([...itemKeysIn(graph, key, 0), ...childrenOf(graph, key).map((child) => child.key)]);
  return [...peers].flatMap((from) =>
    graph.linksFrom(from).filter((link) => peers.has(link.to) && (wiringOf(link)?.collection ?? key) === key),
  );
}

/** The first placement of one end of a link, in the collection that the link was made in. */
export function placementAt(graph: Graph, link: Link, end: 'from' | 'to'): Placement | undefined {
  const placements = graph
    .placementsOf(link[end])
    .filter(({ collection }) => collection === wiringOf(link)?.collection);
  return placements.sort((a, b) => a.createdAt - b.createdAt || compareText(a.id, b.id))[0];
}
