import type { Changes } from '../../model/delta.js';
import { difference } from '../../model/difference.js';
import { type Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { sameJson } from '../../model/json.js';
import { identityOf, wiringOf, type Link } from '../../model/link.js';
import { perPair } from '../../model/per-graph.js';
import type { Placement } from '../../model/placement.js';
import type { Run } from '../../model/run.js';

export type Op = 'CREATED' | 'UPDATED' | 'MOVED' | 'DELETED';

export interface ItemChange {
  readonly op: Op;
  readonly key: string;
  readonly before: Item | undefined;
  readonly after: Item | undefined;
}

export interface LinkChange {
  readonly op: Op;
  readonly link: Link;
}

export interface PlacementChange {
  readonly op: Op;
  /** As it is afterwards, or as it was if it is gone. */
  readonly placement: Placement;
}

/** What differs between two revisions, as people would put it. */
export interface GraphChanges {
  readonly before: Graph;
  readonly after: Graph;
  readonly items: readonly ItemChange[];
  readonly links: readonly LinkChange[];
  readonly placements: readonly PlacementChange[];
  /** The runs that were added. */
  readonly runs: readonly Run[];
}

// Every subscriber asks for the same pair.
const changesOfPair = perPair((before, after): Omit<GraphChanges, 'before' | 'after'> => {
  const { items, links, placements, runs } = difference(before, after);
  return {
    items: paired(items, (item) => item.key).map(([old, next]) => itemChange(old, next)),
    // A link that is merely stated in another place has not changed.
    links: paired(links, identityOf).flatMap(([old, next]): LinkChange[] =>
      old && next && sameJson(wiringOf(old), wiringOf(next))
        ? []
        : [{ op: opOf(old, next), link: (next ?? old) as Link }],
    ),
    placements: paired(placements, ({ id }) => id).map(([old, next]) => ({
      op: opOf(old, next),
      placement: (next ?? old) as Placement,
    })),
    runs: runs.added,
  };
});

export function changesBetween(before: Graph, after: Graph): GraphChanges {
  const { items, links, placements, runs } = changesOfPair(before, after);
  return { before, after, items, links, placements, runs };
}

function paired<T>(
  { removed, added }: Changes<T>,
  identify: (record: T) => string,
): [T | undefined, T | undefined][] {
  if (removed.length === 0) return added.map((record) => [undefined, record]);
  const pairs = new Map<string, [T | undefined, T | undefined]>();
  for (const record of removed) pairs.set(identify(record), [record, undefined]);
  for (const record of added) pairs.set(identify(record), [pairs.get(identify(record))?.[0], record]);
  return [...pairs.values()];
}

function opOf(before: object | undefined, after: object | undefined): Op {
  return !after ? 'DELETED' : before ? 'UPDATED' : 'CREATED';
}

function itemChange(before: Item | undefined, after: Item | undefined): ItemChange {
  const { key } = (after ?? before) as Item;
  if (!after) return { op: 'DELETED', key, before, after };
  if (before?.id !== after.id) return { op: 'CREATED', key, before, after };
  return { op: before.version === after.version ? 'MOVED' : 'UPDATED', key, before, after };
}

/** Keeps what concerns the keys that `test` picks. A link counts if either of its ends does. */
export function concerning(changes: GraphChanges, test: (key: string) => boolean): GraphChanges {
  return {
    ...changes,
    items: changes.items.filter(({ key }) => test(key)),
    links: changes.links.filter(({ link }) => test(link.from) || test(link.to)),
    placements: changes.placements.filter(
      ({ placement }) => test(placement.item) || test(placement.collection),
    ),
    runs: changes.runs.filter(({ subject }) => test(subject)),
  };
}
