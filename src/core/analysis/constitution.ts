import { rulesOf } from '../../model/fields.js';
import { scopeOf } from '../../model/file-patterns.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { withAncestors } from './decisions.js';

export interface Constraint {
  readonly principle: Item;
  readonly how: 'NAMED' | 'INHERITED' | 'RULE' | 'GENERAL';
  /** The item that names the principle. */
  readonly through: Item | undefined;
}

/** The principles that constrain an item, each by the closest tie that it has. */
export function constraintsOn(graph: Graph, item: Item): Constraint[] {
  const found = new Map<Item, Constraint>();
  const add = (principle: Item, how: Constraint['how'], through?: Item): void => {
    if (principle !== item && principle.phase !== 'DROPPED' && !found.has(principle))
      found.set(principle, { principle, how, through });
  };
  for (const each of withAncestors(graph, item)) {
    const named = [
      ...graph.referrers(each.key, 'constrains', 'principle'),
      ...graph.targets(each.key, 'mentions', 'principle'),
    ];
    for (const principle of named) add(principle, each === item ? 'NAMED' : 'INHERITED', each);
  }
  for (const principle of item.kind === 'principle' ? [] : graph.items('principle')) {
    const rules = rulesOf(principle);
    if (item.source && rules.some((rule) => scopeOf(rule)(item.source?.path ?? ''))) add(principle, 'RULE');
    else if (graph.linksFrom(principle.key, 'constrains').length === 0) add(principle, 'GENERAL');
  }
  return [...found.values()];
}
