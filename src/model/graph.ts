import { Catalog } from './catalog.js';
import { NO_CHANGES, type Delta } from './delta.js';
import type { FileReport } from './file-report.js';
import type { Item } from './item.js';
import { layerOf, type Kind } from './kinds.js';
import { identityOf, type Link, type LinkType } from './link.js';
import { entryOf, groupBy, joined } from './lists.js';
import type { Placement } from './placement.js';
import { compareRuns, type Run } from './run.js';
import { forEachSteps, runSync, type Steps } from './scheduler.js';

/** A link in a graph. Following a slot spares looking a key up, which in a large graph mostly misses the cache. */
interface HeldLink extends Link {
  readonly fromSlot: number;
  readonly toSlot: number;
}

/** A key with all that is attached to it. Links and runs can wait at a key that has no item. */
export interface Node {
  readonly key: string;
  readonly item: Item | undefined;
  readonly outgoing: readonly HeldLink[];
  readonly incoming: readonly HeldLink[];
  /** Oldest first. */
  readonly runs: readonly Run[];
  /** They are kept with the item, not the collection, so that moving one costs the same in a collection of any size. */
  readonly placements: readonly Placement[];
}

export type Page = readonly (Node | undefined)[];

interface OpenNode {
  readonly key: string;
  readonly slot: number;
  item: Item | undefined;
  outgoing: HeldLink[];
  incoming: HeldLink[];
  runs: Run[];
  placements: Placement[];
}

export interface ProjectName {
  readonly id: number;
  readonly slug: string;
}

const PAGE_BITS = 8;
const IN_PAGE = (1 << PAGE_BITS) - 1;
const NOTHING: readonly never[] = [];

export const pageOfSlot = (slot: number): number => slot >> PAGE_BITS;
export const placeInPage = (slot: number): number => slot & IN_PAGE;

/** The items of a page, by kind. Revisions that share the page share these. */
const kindsOnPage = new WeakMap<Page, Map<Kind, Item[]>>();

/**
 * A project at one revision, without its bodies. A graph never changes: `with` makes the next one, which
 * shares every page of nodes that it leaves alone. So a request can hold its revision for as long as it
 * likes, and a commit costs what it changes, not what the project holds.
 *
 * Invariant: a page or node that two revisions share is the same object, and nobody changes it. Differences and the
 * incremental cache compare by identity, so changing a node, item or link in place corrupts every revision in memory.
 */
export class Graph {
  #items: Map<Kind | undefined, Item[]> | undefined;

  private constructor(
    readonly project: ProjectName,
    readonly revision: number,
    readonly catalog: Catalog,
    readonly pages: readonly (Page | undefined)[],
    readonly fileReports: ReadonlyMap<string, FileReport>,
  ) {}

  static empty(project: ProjectName): Graph {
    return new Graph(project, 0, new Catalog(), [], new Map());
  }

  node(key: string): Node | undefined {
    const slot = this.catalog.slotOf(key);
    return slot === undefined ? undefined : this.nodeAt(slot);
  }

  nodeAt(slot: number): Node | undefined {
    return this.pages[pageOfSlot(slot)]?.[placeInPage(slot)];
  }

  item(key: string): Item | undefined {
    return this.node(key)?.item;
  }

  itemById(id: string): Item | undefined {
    const key = this.catalog.byId.get(id);
    const item = key === undefined ? undefined : this.item(key);
    return item?.id === id ? item : undefined;
  }

  /** Those of the keys that have an item. */
  itemsAt(keys: readonly string[]): Item[] {
    return keys.map((key) => this.item(key)).filter((item) => item !== undefined);
  }

  nodesOn(page: number): Node[] {
    return (this.pages[page] ?? NOTHING).filter((node) => node !== undefined);
  }

  itemsOn(page: number, kind?: Kind): readonly Item[] {
    const nodes = this.pages[page] ?? NOTHING;
    const all = (): Item[] => nodes.map((node) => node?.item).filter((item) => item !== undefined);
    if (kind === undefined) return all();
    return entryOf(kindsOnPage, nodes, () => groupBy(all(), (item) => item.kind)).get(kind) ?? NOTHING;
  }

  nodes(): Node[] {
    return joined(Array.from(this.pages, (_, page) => this.nodesOn(page)));
  }

  /** In no particular order. */
  items(kind?: Kind): readonly Item[] {
    return entryOf((this.#items ??= new Map<Kind | undefined, Item[]>()), kind, () =>
      joined(Array.from(this.pages, (_, page) => this.itemsOn(page, kind))),
    );
  }

  /** Like `items`, but without a pass over the whole graph for a kind that lies in no layer. */
  indexed(kind: Kind): readonly Item[] {
    return layerOf(kind) ? this.items(kind) : this.itemsAt(this.catalog.byKind.get(kind));
  }

  links(): Link[] {
    return joined(this.nodes().map((node) => node.outgoing));
  }

  link(type: LinkType, from: string, to: string): Link | undefined {
    const outgoing = this.linksFrom(from);
    const incoming = this.linksTo(to);
    return (outgoing.length < incoming.length ? outgoing : incoming).find(
      (link) => link.type === type && link.from === from && link.to === to,
    );
  }

  linksFrom(key: string, type?: LinkType): readonly Link[] {
    return ofType(this.node(key)?.outgoing ?? NOTHING, type);
  }

  linksTo(key: string, type?: LinkType): readonly Link[] {
    return ofType(this.node(key)?.incoming ?? NOTHING, type);
  }

  /** The items that `key` links to: `targets(ticket, 'implements')` is what the ticket implements. */
  targets(key: string, type: LinkType, kind?: Kind): Item[] {
    return this.#ends(this.node(key)?.outgoing, 'toSlot', type, kind);
  }

  /** The items that link to `key`: `referrers(ticket, 'implements')` is what implements the ticket. */
  referrers(key: string, type: LinkType, kind?: Kind): Item[] {
    return this.#ends(this.node(key)?.incoming, 'fromSlot', type, kind);
  }

  #ends(
    links: readonly HeldLink[] = NOTHING,
    end: 'fromSlot' | 'toSlot',
    type: LinkType,
    kind: Kind | undefined,
  ): Item[] {
    const items: Item[] = [];
    for (const link of links) {
      const item = link.type === type ? this.nodeAt(link[end])?.item : undefined;
      if (item && (kind === undefined || item.kind === kind)) items.push(item);
    }
    return items;
  }

  runs(key: string): readonly Run[] {
    return this.node(key)?.runs ?? NOTHING;
  }

  placementsOf(key: string): readonly Placement[] {
    return this.node(key)?.placements ?? NOTHING;
  }

  /** Those of a collection, whether or not their items are there just now. */
  placementsIn(collection: string): Placement[] {
    return this.catalog.byCollection
      .get(collection)
      .flatMap((key) => this.placementsOf(key).filter((each) => each.collection === collection));
  }

  placement(id: string): Placement | undefined {
    return this.placementsOf(this.catalog.byId.get(id) ?? '').find((each) => each.id === id);
  }

  with(changes: Partial<Delta>, revision: number): Graph {
    return runSync(this.withSteps(changes, revision));
  }

  /** `with`, in steps. */
  *withSteps(changes: Partial<Delta>, revision: number): Steps<Graph> {
    const {
      items = NO_CHANGES,
      links = NO_CHANGES,
      runs = NO_CHANGES,
      placements = NO_CHANGES,
      fileReports,
    } = changes;
    const { catalog } = this;
    const pages = [...this.pages];
    const opened = new Map<number, OpenNode>();
    const open = (key: string): OpenNode => {
      const slot = catalog.enter(key);
      return entryOf(opened, slot, () => copyOf(catalog.keyAt(slot), slot, this.nodeAt(slot)));
    };

    for (const item of items.removed) open(item.key).item = undefined;
    yield* forEachSteps(items.added, (item) => {
      open(item.key).item = item;
      catalog.noteItem(item);
    });

    const gone = new Set([...links.removed.map(identityOf), ...runs.removed.map((run) => run.id)]);
    const losers = links.removed.flatMap((link) => [link.from, link.to]);
    yield* forEachSteps(new Set([...losers, ...runs.removed.map((run) => run.subject)]), (key) => {
      const node = open(key);
      node.outgoing = node.outgoing.filter((link) => !gone.has(identityOf(link)));
      node.incoming = node.incoming.filter((link) => !gone.has(identityOf(link)));
      node.runs = node.runs.filter((run) => !gone.has(run.id));
    });
    yield* forEachSteps(links.added, ({ type, from, to, origins, basis }) => {
      const [tail, head] = [open(from), open(to)];
      // Made anew from the nodes' own keys, so that a key is one string however many links it has.
      const link = {
        type,
        from: tail.key,
        to: head.key,
        origins,
        basis,
        fromSlot: tail.slot,
        toSlot: head.slot,
      };
      tail.outgoing.push(link);
      head.incoming.push(link);
      catalog.noteLink(link);
    });
    for (const run of runs.added) {
      open(run.subject).runs.push(run);
      catalog.noteRun(run);
    }

    for (const [key, leaving] of groupBy(placements.removed, ({ item }) => item)) {
      const [node, ids] = [open(key), new Set(leaving.map(({ id }) => id))];
      node.placements = node.placements.filter(({ id }) => !ids.has(id));
    }
    yield* forEachSteps(placements.added, (placement) => {
      open(placement.item).placements.push(placement);
      catalog.notePlacement(placement);
    });

    const copied = new Map<number, (Node | undefined)[]>();
    yield* forEachSteps(opened, ([slot, node]) => {
      const index = pageOfSlot(slot);
      const page = entryOf(copied, index, () => (pages[index] = [...(pages[index] ?? NOTHING)]));
      page[placeInPage(slot)] = closed(node);
    });
    return new Graph(this.project, revision, catalog, pages, withReports(this.fileReports, fileReports));
  }
}

function ofType(links: readonly Link[], type: LinkType | undefined): readonly Link[] {
  return type === undefined ? links : links.filter((link) => link.type === type);
}

function copyOf(key: string, slot: number, node: Node | undefined): OpenNode {
  return {
    key,
    slot,
    item: node?.item,
    outgoing: node?.outgoing.slice() ?? [],
    incoming: node?.incoming.slice() ?? [],
    runs: node?.runs.slice() ?? [],
    placements: node?.placements.slice() ?? [],
  };
}

function closed({ key, item, outgoing, incoming, runs, placements }: OpenNode): Node | undefined {
  if (!item && outgoing.length + incoming.length + runs.length + placements.length === 0) return undefined;
  return {
    key,
    item,
    outgoing: trim(outgoing),
    incoming: trim(incoming),
    runs: trim(runs.sort(compareRuns)),
    placements: trim(placements),
  };
}

/** An array that grew by `push` has room to spare, which adds up over a large graph. */
function trim<T>(values: T[]): readonly T[] {
  return values.length === 0 ? NOTHING : values.slice();
}

function withReports(
  before: ReadonlyMap<string, FileReport>,
  { removed, added }: Delta['fileReports'] = NO_CHANGES,
): ReadonlyMap<string, FileReport> {
  if (removed.length + added.length === 0) return before;
  const after = new Map(before);
  for (const { path } of removed) after.delete(path);
  for (const file of added) after.set(file.path, file);
  return after;
}
