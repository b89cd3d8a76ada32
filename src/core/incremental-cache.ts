// Keeps the results of analysis from one revision of a project to the next, so that an answer after a commit costs
// what the commit changed. Results are stored by page of the graph, and revisions share the pages that are valid.
//
// Invariant: a result that is cached for an item depends only on that item, its descendants, and their direct
// neighbours. A commit invalidates exactly the items that have a change among those. A rule that reads further, such
// as an item's grandparent or a count of the whole graph, would be served stale: cache it with `perGraph` instead.
import type { Catalog } from '../model/catalog.js';
import { unsharedNodes } from '../model/difference.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { pageOfSlot, placeInPage, type Graph, type Node } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { sameJson, type Json } from '../model/json.js';
import type { Kind } from '../model/kinds.js';
import { upstreamKeyOf } from '../model/link.js';
import { entryOf, groupBy, joined } from '../model/lists.js';
import { perGraph, perGraphSteps, type Interruptible } from '../model/per-graph.js';
import { type Steps } from '../model/scheduler.js';

/** The cached results for one page of a graph. The key of each map is the cache that the results belong to. */
interface CachedPage {
  /** By place in the page. */
  readonly itemResults: Map<object, unknown[]>;
  readonly pageResults: Map<object, readonly unknown[]>;
}

const latest = new WeakMap<Catalog, { readonly graph: Graph; readonly pages: readonly CachedPage[] }>();

const cachedPagesOf = perGraph((graph): CachedPage[] => {
  const last = latest.get(graph.catalog);
  const previous = last && sameRenamesAndConfirmations(last.graph, graph) ? last : undefined;
  const pages = Array.from(
    graph.pages,
    (_, index): CachedPage => previous?.pages[index] ?? { itemResults: new Map(), pageResults: new Map() },
  );
  const invalidSlots = previous
    ? [...invalidatedKeys(previous.graph, graph)].flatMap((key) => graph.catalog.slotOf(key) ?? [])
    : [];
  for (const [index, slots] of groupBy(invalidSlots, pageOfSlot)) {
    const shared = pages[index];
    if (!shared) continue;
    const itemResults = new Map([...shared.itemResults].map(([cache, results]) => [cache, results.slice()]));
    for (const results of itemResults.values())
      for (const slot of slots) results[placeInPage(slot)] = undefined;
    pages[index] = { itemResults, pageResults: new Map() };
  }
  if (!last || graph.revision >= last.graph.revision) latest.set(graph.catalog, { graph, pages });
  return pages;
});

/** A rename or a confirmation can affect any item, so a change in those invalidates everything. */
function sameRenamesAndConfirmations(before: Graph, after: Graph): boolean {
  const listsOf = ({ fileReports }: Graph): Json =>
    [...fileReports.values()]
      .flatMap(({ renames, confirmations }) => [renames, confirmations] as unknown as Json[][])
      .filter((list) => list.length > 0);
  return before.fileReports === after.fileReports || sameJson(listsOf(before), listsOf(after));
}

/** The keys whose cached results a change may affect. A link that came or went has changed the nodes at both ends. */
function invalidatedKeys(before: Graph, after: Graph): Set<string> {
  const keys = new Set<string>();
  for (const [old, next] of unsharedNodes(before, after)) {
    keys.add(((next ?? old) as Node).key);
    if (!next || old?.item === next.item) continue;
    for (const { to } of next.outgoing) keys.add(to);
    for (const { from } of next.incoming) keys.add(from);
  }
  // A test that was renamed has the results of its former name.
  for (const { from, to } of after.fileReports.get(HISTORY_PATH)?.renames ?? []) {
    for (const kind of ['test', 'code']) if (keys.has(`${kind}:${from}`)) keys.add(`${kind}:${to}`);
  }
  for (const key of keys) {
    for (const link of after.linksFrom(key)) keys.add(upstreamKeyOf(link) ?? key);
    for (const link of after.linksTo(key)) keys.add(upstreamKeyOf(link) ?? key);
  }
  return keys;
}

export interface ItemCache<T> {
  get(item: Item): T | undefined;
  set(item: Item, result: T): void;
  /**
   * Sets the results of a strongly connected component. Those of a cycle are kept for this revision only: a later
   * one that shared some of their pages would know a part of the cycle, and treat the rest as if there were none.
   */
  setTogether(members: readonly Item[], results: readonly T[]): void;
  /** The results for the items of one kind on a page. `compute` is called for those that are not cached. */
  onPage(page: number, kind: Kind, compute: (item: Item) => T): T[];
}

/** A cache of one result for each item. */
export function perItem<T>(): (graph: Graph) => ItemCache<T> {
  const cacheOf = perGraph((graph): ItemCache<T> => {
    const pages = cachedPagesOf(graph);
    const onCycles = new Map<string, T>();
    const opened: (T | undefined)[][] = [];
    const resultsOn = (page: number): (T | undefined)[] =>
      (opened[page] ??= entryOf((pages[page] as CachedPage).itemResults, cacheOf, () => []) as T[]);
    const set = ({ key }: Item, result: T): void => {
      const slot = graph.catalog.slotOf(key) as number;
      resultsOn(pageOfSlot(slot))[placeInPage(slot)] = result;
    };
    return {
      get({ key }) {
        const slot = graph.catalog.slotOf(key) as number;
        return resultsOn(pageOfSlot(slot))[placeInPage(slot)] ?? onCycles.get(key);
      },
      set,
      setTogether(members, results) {
        if (members.length === 1) set(members[0] as Item, results[0] as T);
        else members.forEach(({ key }, at) => onCycles.set(key, results[at] as T));
      },
      onPage(page, kind, compute) {
        const [cached, results] = [resultsOn(page), [] as T[]];
        graph.pages[page]?.forEach((node, place) => {
          const result = cached[place] ?? (node?.item?.kind === kind ? compute(node.item) : undefined);
          if (result !== undefined) results.push(result);
        });
        return results;
      },
    };
  });
  return cacheOf;
}

/** A list that is gathered from a whole graph, and cached page by page. */
export type PageCache<T> = Interruptible<readonly T[]>;

/** The invariant above applies to each item on the page. The result must not hold the graph. */
export function perPage<T>(gather: (graph: Graph, page: number) => readonly T[]): PageCache<T> {
  return perPageSteps(function* (graph, page) {
    yield;
    return gather(graph, page);
  });
}

/** `perPage`, for a page that may take long. Another caller may gather the same page meanwhile. */
export function perPageSteps<T>(
  gatherSteps: (graph: Graph, page: number) => Steps<readonly T[]>,
): PageCache<T> {
  return perGraphSteps(function* (graph) {
    const lists: (readonly T[])[] = [];
    for (const [page, { pageResults }] of cachedPagesOf(graph).entries()) {
      if (!pageResults.has(gatherSteps)) pageResults.set(gatherSteps, yield* gatherSteps(graph, page));
      lists.push(pageResults.get(gatherSteps) as readonly T[]);
    }
    return joined(lists);
  });
}

/** The list of what each item of a kind, or of any kind, gives. */
export function fromEach<T>(
  kind: Kind | undefined,
  gather: (graph: Graph, item: Item) => T | readonly T[],
): PageCache<T> {
  return perPage((graph, page) => graph.itemsOn(page, kind).flatMap((item) => gather(graph, item)));
}

const inDemand = new WeakMap<Catalog, Set<(graph: Graph) => Steps>>();

/** Notes that a project's users ask for an analysis, so that each later commit starts on it early. */
export function precomputeAfterCommits(graph: Graph, analysisSteps: (graph: Graph) => Steps): void {
  entryOf(inDemand, graph.catalog, () => new Set<typeof analysisSteps>()).add(analysisSteps);
}

export function* precomputeSteps(graph: Graph): Steps {
  for (const analysisSteps of inDemand.get(graph.catalog) ?? []) yield* analysisSteps(graph);
}
