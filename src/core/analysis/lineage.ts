import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { ruleOf, type Link } from '../../model/link.js';

export type Direction = 'UP' | 'DOWN';

/** A link, and the item that following it leads to. */
export interface Step {
  readonly link: Link;
  readonly item: Item;
}

/**
 * The lineage steps that go on from an item. `arrival` is the link by which a walk came to it.
 *
 * A ticket that `addresses` a requirement is tied to it by some criteria only, and those have links of their
 * own. So a walk never crosses a ticket between such a link and a criterion: it would reach the siblings.
 */
export function stepsFrom(graph: Graph, item: Item, direction: Direction, arrival?: Link): Step[] {
  const steps: Step[] = [];
  const [ahead, behind] = direction === 'UP' ? ['to', 'from'] : ['from', 'to'];
  const follow = (link: Link, slot: number): void => {
    const next = graph.nodeAt(slot)?.item;
    if (next && !(arrival && crossesToSibling(graph, item, arrival, link))) steps.push({ link, item: next });
  };
  const { outgoing = [], incoming = [] } = graph.node(item.key) ?? {};
  for (const link of outgoing) if (ruleOf(link.type).upstream === ahead) follow(link, link.toSlot);
  for (const link of incoming) if (ruleOf(link.type).upstream === behind) follow(link, link.fromSlot);
  return steps;
}

/** Whether `stepsFrom` holds some steps back after this arrival. */
export function isPartialArrival(graph: Graph, item: Item, arrival: Link): boolean {
  return item.kind === 'ticket' && (arrival.type === 'addresses' || joinsCriterion(graph, arrival));
}

function crossesToSibling(graph: Graph, item: Item, arrival: Link, departure: Link): boolean {
  if (item.kind !== 'ticket') return false;
  if (arrival.type === 'addresses') return joinsCriterion(graph, departure);
  return departure.type === 'addresses' && joinsCriterion(graph, arrival);
}

function joinsCriterion(graph: Graph, link: Link): boolean {
  return link.type === 'part_of' && graph.item(link.from)?.kind === 'criterion';
}
