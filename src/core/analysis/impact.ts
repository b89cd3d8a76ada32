import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Link, LinkType } from '../../model/link.js';
import { stepsFrom, type Step } from './lineage.js';

export interface Risk {
  readonly item: Item;
  readonly how: 'DERIVES' | 'RELIES';
  /** The last link on the way from the changed item. */
  readonly link: Link;
  readonly depth: number;
}

/** What lies upstream by these only sets terms. It loses nothing when the item below it changes. */
const GOVERNING: readonly LinkType[] = ['constrains', 'decides'];

/** From reworked code or tests, these would lead to their other tickets, and so to most of a project. */
const SIDEWAYS: readonly LinkType[] = ['implements', 'verifies', 'addresses'];

/**
 * What a change to an item puts at risk, nearest first: all that derives from it and may need rework, and all
 * that relies on it or on that rework, as far as use cases, milestones and markets.
 */
export function impactOf(graph: Graph, root: Item): Risk[] {
  const risks = new Map<Item, Risk>();
  const seen = { DERIVES: new Set([root]), RELIES: new Set([root]) };
  let frontier: (Partial<Risk> & { item: Item })[] = [{ item: root }];
  for (let depth = 1; frontier.length > 0; depth++) {
    const next = frontier.flatMap(({ item, how, link }): Risk[] => {
      const derived = how === 'RELIES' ? [] : stepsFrom(graph, item, 'DOWN', link);
      const relying = [
        ...stepsFrom(graph, item, 'UP', how === 'RELIES' ? link : undefined),
        ...dependents(graph, item),
      ].filter(
        (step) =>
          !GOVERNING.includes(step.link.type) && !(how === 'DERIVES' && SIDEWAYS.includes(step.link.type)),
      );
      return [
        ...derived.map((step): Risk => ({ ...step, how: 'DERIVES', depth })),
        ...relying.map((step): Risk => ({ ...step, how: 'RELIES', depth })),
      ];
    });
    frontier = next.filter(
      ({ item, how }) => !seen.DERIVES.has(item) && !seen[how].has(item) && seen[how].add(item),
    );
    for (const risk of frontier as Risk[]) if (!risks.has(risk.item)) risks.set(risk.item, risk);
  }
  return [...risks.values()];
}

/** Work that still waits for an item. */
function dependents(graph: Graph, { key }: Item): Step[] {
  return graph.linksTo(key, 'depends_on').flatMap((link) => {
    const item = graph.item(link.from);
    return item && item.phase !== 'DONE' && item.phase !== 'DROPPED' ? { link, item } : [];
  });
}
