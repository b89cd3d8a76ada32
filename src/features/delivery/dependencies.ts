import { type Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { byKey, entryOf, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import { citedBy, requirementsOf, storiesOf, voyageOf } from './hierarchy.js';
import { isAt, isSettled, isUnderWay } from './stages.js';

const rowRanges = perGraph(() => new Map<Item, Map<Item, { first: number; last: number }>>());

/** For each story of a voyage, the first and last of the functional rows that it cites. */
function rowsCited(graph: Graph, voyage: Item): Map<Item, { first: number; last: number }> {
  return entryOf(rowRanges(graph), voyage, () => {
    const rows = requirementsOf(graph, voyage).filter(({ fields }) => fields.functional !== false);
    const places = new Map(rows.map((row, at) => [row, at]));
    const ranges = storiesOf(graph, voyage).map((story) => {
      const cited = citedBy(graph, story).flatMap((row) => places.get(row) ?? []);
      return [story, { first: Math.min(...cited), last: Math.max(...cited) }] as const;
    });
    return new Map(ranges);
  });
}

/** What a story waits for: the unfinished ones that it names, and those of its voyage that cite an earlier row. */
export function waitsFor(graph: Graph, story: Item): Item[] {
  const voyage = voyageOf(graph, story);
  const ranges = voyage ? rowsCited(graph, voyage) : undefined;
  const last = ranges?.get(story)?.last ?? -Infinity;
  const earlier = [...(ranges ?? [])].flatMap(([other, { first }]) => (first < last ? other : []));
  return unique([...graph.targets(story.key, 'depends_on', 'ticket'), ...earlier])
    .filter((other) => other !== story && !isSettled(other))
    .sort(byKey);
}

export function isReady(graph: Graph, story: Item): boolean {
  if (!isAt(story, 'backlog')) return false;
  const voyage = voyageOf(graph, story);
  // A voyage or a dependency that is named but missing cannot be known to allow the work.
  const named = [
    ...graph.linksFrom(story.key, 'depends_on').map(({ to }) => to),
    ...graph.linksTo(story.key, 'includes').flatMap(({ from }) => (from.startsWith('voyage:') ? from : [])),
  ];
  const workable = !voyage || (isUnderWay(voyage) && requirementsOf(graph, voyage).length > 0);
  return workable && named.every((key) => graph.item(key)) && waitsFor(graph, story).length === 0;
}
