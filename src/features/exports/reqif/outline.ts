import type { Graph } from '../../../model/graph.js';
import { textField, type Item } from '../../../model/item.js';
import { identityOf } from '../../../model/link.js';
import { byKey, compareText, groupBy } from '../../../model/lists.js';
import { OUTLINE_FIELD } from '../../../readers/reqif/own-data.js';

export interface Branch {
  readonly item: Item;
  readonly children: readonly Branch[];
}

export interface Outlines {
  /** The last has no spec if some objects are in none. */
  readonly documents: readonly { readonly spec?: Item; readonly branches: readonly Branch[] }[];
  /** The identities of the links that the outlines stand for. */
  readonly shown: ReadonlySet<string>;
}

/** Anything deeper starts again at the top, and its link is written as a relation. */
const MAX_DEPTH = 50;

const numbers = new Intl.Collator('en', { numeric: true });

function inOrder(a: Item, b: Item): number {
  return (
    numbers.compare(textField(a, OUTLINE_FIELD) ?? '', textField(b, OUTLINE_FIELD) ?? '') ||
    compareText(a.source?.path ?? '', b.source?.path ?? '') ||
    (a.source?.line ?? 0) - (b.source?.line ?? 0) ||
    numbers.compare(a.key, b.key) ||
    byKey(a, b)
  );
}

/** Each spec lists what is `part_of` it, nested by `contains`. */
export function outlinesOf(graph: Graph, specs: readonly Item[], objects: readonly Item[]): Outlines {
  const shown = new Set<string>();
  const exported = new Set(specs.map(({ key }) => key));
  const memberships = objects.toSorted(inOrder).flatMap((item) => {
    const links = graph.linksFrom(item.key, 'part_of').filter(({ to }) => exported.has(to));
    for (const link of links) shown.add(identityOf(link));
    return (links.length > 0 ? links.map(({ to }) => to) : ['']).map((spec) => ({ spec, item }));
  });
  const bySpec = groupBy(memberships, ({ spec }) => spec);

  function branchesOf(spec: string): Branch[] {
    const members = (bySpec.get(spec) ?? []).map(({ item }) => item);
    const unplaced = new Set(members.map(({ key }) => key));
    const grow = (item: Item, depth: number): Branch[] => {
      if (!unplaced.delete(item.key)) return [];
      const below = depth < MAX_DEPTH ? graph.targets(item.key, 'contains').sort(inOrder) : [];
      const children = below.flatMap((child) => grow(child, depth + 1));
      for (const child of children)
        shown.add(identityOf({ type: 'contains', from: item.key, to: child.item.key }));
      return [{ item, children }];
    };
    const tops = members.filter(
      ({ key }) => !graph.linksTo(key, 'contains').some(({ from }) => unplaced.has(from)),
    );
    // What is left after the tops lies on a cycle, or too deep.
    return [...tops, ...members].flatMap((item) => grow(item, 1));
  }

  const documents = specs.map((spec) => ({ spec, branches: branchesOf(spec.key) }));
  return { documents: bySpec.has('') ? [...documents, { branches: branchesOf('') }] : documents, shown };
}
