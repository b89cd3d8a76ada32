import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Kind } from '../../model/kinds.js';
import { upstreamKeyOf } from '../../model/link.js';
import { byKey, entryOf, groupBy } from '../../model/lists.js';
import { standingOf } from './standing.js';
import type { Trace } from './trace.js';

export interface OutlineGroup {
  readonly kind: Kind;
  readonly totalCount: number;
  readonly items: readonly Item[];
}

/** Each end is an item's key, or the name of a kind, which stands for the folded items of that kind. */
export interface OutlineTie {
  readonly upstream: string;
  readonly downstream: string;
  readonly count: number;
}

export interface Outline {
  readonly groups: readonly OutlineGroup[];
  readonly ties: readonly OutlineTie[];
}

/** A trace of any size cut down to a few items of each kind, with the links of the others gathered. */
export function outlineOf(graph: Graph, trace: Trace, limitOf: (kind: Kind) => number): Outline {
  const pairs = trace.links.map((link) =>
    upstreamKeyOf(link) === link.from ? ([link.from, link.to] as const) : ([link.to, link.from] as const),
  );
  const [near, far] = trace.direction === 'DOWN' ? ([0, 1] as const) : ([1, 0] as const);
  const arrivals = groupBy(pairs, (pair) => pair[far]);
  const shown = new Set([trace.root.key]);
  const foldedAs = new Map<string, Kind>();

  // The trace is breadth first, so the nearer kinds are settled before those that hang from them.
  const groups = [...groupBy(trace.depths.keys(), (item) => item.kind)].map(([kind, members]) => {
    const ranked = members
      .map((item) => ({
        item,
        bad: Number(standingOf(graph, item)?.outlook === 'BAD'),
        joined: Number(arrivals.get(item.key)?.some((pair) => shown.has(pair[near])) ?? false),
      }))
      .sort((a, b) => b.bad - a.bad || b.joined - a.joined || byKey(a.item, b.item))
      .map(({ item }) => item);
    // A fold takes the room of one item, so a single one is never folded.
    const items = ranked.length === limitOf(kind) + 1 ? ranked : ranked.slice(0, limitOf(kind));
    for (const { key } of items) shown.add(key);
    for (const { key } of ranked.slice(items.length)) foldedAs.set(key, kind);
    return { kind, totalCount: members.length, items };
  });

  const ties = new Map<string, { upstream: string; downstream: string; count: number }>();
  for (const [from, to] of pairs) {
    const [upstream, downstream] = [foldedAs.get(from) ?? from, foldedAs.get(to) ?? to];
    if (upstream !== downstream)
      entryOf(ties, `${upstream}\n${downstream}`, () => ({ upstream, downstream, count: 0 })).count++;
  }
  return { groups, ties: [...ties.values()] };
}
