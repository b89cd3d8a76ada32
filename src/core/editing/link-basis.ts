import { NO_CHANGES, type Changes } from '../../model/delta.js';
import { amendmentsOf } from '../../model/fields.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { restsOnUpstream, upstreamKeyOf, type Basis, type Link } from '../../model/link.js';
import { groupBy } from '../../model/lists.js';
import { meaningOf } from '../../model/meaning.js';

export interface Based {
  readonly items: Changes<Item>;
  /** Each link as it is, and with its basis. */
  readonly links: readonly (readonly [Link, Link])[];
}

/**
 * Remembers what items meant before a change, wherever something relied on that. Nothing is stored for a link
 * until its upstream item first changes, so a graph that is merely read in costs nothing here.
 */
export function withBases(
  graph: Graph,
  { removed, added }: Changes<Item> = NO_CHANGES,
  departed: ReadonlyMap<string, Item>,
): Based {
  if (removed.length === 0 && departed.size === 0) return { items: { removed, added }, links: [] };
  const next = new Map(added.map((item) => [item.key, item]));
  const links = removed.flatMap((old) => {
    const successor = next.get(old.key);
    const basis = { meaning: meaningOf(old), confirmed: false };
    if (successor && meaningOf(successor) === basis.meaning) return [];
    return [...graph.linksTo(old.key), ...graph.linksFrom(old.key)]
      .filter(
        (link) =>
          link.basis === null &&
          restsOnUpstream(link) &&
          upstreamKeyOf(link) === old.key &&
          link.from !== link.to,
      )
      .map((link) => [link, { ...link, basis }] as const);
  });

  // Rewording a principle's heading changes its key, so one that arrives as another leaves its file is taken for it.
  const vanished = groupBy(
    removed.filter(({ kind, key, source }) => kind === 'principle' && source && !next.has(key)).sort(byLine),
    (principle) => principle.source?.path,
  );
  const based = added.map((item) => {
    if (item.kind !== 'principle' && item.kind !== 'adr') return item;
    const old =
      graph.item(item.key) ??
      departed.get(item.key) ??
      (item.kind === 'principle' ? vanished.get(item.source?.path)?.shift() : undefined);
    return old ? { ...item, basis: basisAfter(old, item) } : item;
  });
  return { items: { removed, added: based }, links };
}

/** A link as it last stood, before the file that stated it went away. */
export interface DepartedLink extends Pick<Link, 'type' | 'from' | 'to'> {
  /** Its own, or else what its upstream item meant at that time. */
  readonly basis: Basis;
}

/** The links that have come back with their file, each with the basis that it had, where that still says something. */
export function restoredBases(graph: Graph, departed: readonly DepartedLink[]): Changes<Link> {
  const pairs = departed.flatMap(({ type, from, to, basis }) => {
    const link = graph.link(type, from, to);
    if (link?.basis !== null || !restsOnUpstream(link)) return [];
    const upstream = graph.item(upstreamKeyOf(link) ?? '');
    return upstream && !basis.confirmed && meaningOf(upstream) === basis.meaning ? [] : { link, basis };
  });
  return {
    removed: pairs.map(({ link }) => link),
    added: pairs.map(({ link, basis }) => ({ ...link, basis })),
  };
}

function byLine(a: Item, b: Item): number {
  return (a.source?.line ?? 0) - (b.source?.line ?? 0);
}

/** A decision is fixed once it is accepted, and stays so when it is replaced. */
export function isFrozen({ kind, phase, status }: Item): boolean {
  return kind === 'adr' && (phase === 'DONE' || /^(super[sc]eded|deprecated|replaced)/i.test(status ?? ''));
}

function basisAfter(old: Item, item: Item): string | null {
  const hasLeave =
    item.kind === 'adr' ? !isFrozen(old) && !old.basis : amendmentsOf(item).length > amendmentsOf(old).length;
  const basis = old.basis ?? meaningOf(old);
  return hasLeave || basis === meaningOf(item) ? null : basis;
}
