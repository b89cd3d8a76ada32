// How the items of delivery hang together. Every list is in an order that is the same on every machine.
import { posix } from 'node:path';
import { type Graph } from '../../model/graph.js';
import { numberField, textField, type Item } from '../../model/item.js';
import { isJsonList } from '../../model/json.js';
import { nameOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import { byKey, entryOf, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import { parseInstant } from '../../readers/text/scalars.js';

const natural = (a: Item, b: Item): number => a.key.length - b.key.length || byKey(a, b);
const asWritten = (a: Item, b: Item): number =>
  (a.source?.line ?? 0) - (b.source?.line ?? 0) || natural(a, b);
const indexOf = (item: Item): number => numberField(item, 'index') ?? Number.MAX_SAFE_INTEGER;
const byIndex = (a: Item, b: Item): number => indexOf(a) - indexOf(b) || byKey(a, b);

const sortedKinds = perGraph(() => new Map<Kind, readonly Item[]>());

/** In key order. */
export function allOf(graph: Graph, kind: Kind): readonly Item[] {
  return entryOf(sortedKinds(graph), kind, () => graph.items(kind).toSorted(byKey));
}

export function voyageOf(graph: Graph, story: Item): Item | undefined {
  return graph.referrers(story.key, 'includes', 'voyage').sort(byKey)[0];
}

/** The epic of a voyage or of a story. */
export function epicOf(graph: Graph, item: Item): Item | undefined {
  if (item.kind === 'voyage') return graph.targets(item.key, 'part_of', 'epic').sort(byKey)[0];
  const voyage = voyageOf(graph, item);
  return voyage ? epicOf(graph, voyage) : graph.referrers(item.key, 'includes', 'epic').sort(byKey)[0];
}

export function voyagesOf(graph: Graph, epic: Item): Item[] {
  return graph.referrers(epic.key, 'part_of', 'voyage').sort(byIndex);
}

/** The stories of a voyage, or of an epic and its voyages. */
export function storiesOf(graph: Graph, item: Item): Item[] {
  const voyages = item.kind === 'epic' ? voyagesOf(graph, item) : [];
  return unique(
    [...voyages, item].flatMap(({ key }) => graph.targets(key, 'includes', 'ticket').sort(byIndex)),
  );
}

export function criteriaOf(graph: Graph, story: Item): Item[] {
  return graph.referrers(story.key, 'part_of', 'criterion').sort(asWritten);
}

export function storyOf(graph: Graph, criterion: Item): Item | undefined {
  return graph.targets(criterion.key, 'part_of', 'ticket')[0];
}

/** The rows of a voyage's SRS or an epic's PRD, in order. */
export function requirementsOf(graph: Graph, plan: Item): Item[] {
  return [plan, ...graph.referrers(plan.key, 'part_of', 'spec')]
    .flatMap(({ key }) => graph.referrers(key, 'part_of', 'requirement'))
    .filter(({ phase }) => phase !== 'DROPPED')
    .sort(asWritten);
}

/** The requirements that a story cites, itself or through its criteria. */
export function citedBy(graph: Graph, story: Item): Item[] {
  return unique(
    [story, ...criteriaOf(graph, story)].flatMap(({ key }) =>
      graph.targets(key, 'implements', 'requirement'),
    ),
  );
}

export function uncitedIn(graph: Graph, voyage: Item): Item[] {
  const stories = storiesOf(graph, voyage).filter(({ phase }) => phase !== 'DROPPED');
  const cited = new Set(stories.flatMap((story) => citedBy(graph, story)));
  return requirementsOf(graph, voyage).filter((requirement) => !cited.has(requirement));
}

/** `SRS-02`, of `requirement:V1#SRS-02`. */
export function localIdOf({ key }: Item): string {
  return nameOf(key).replace(/^.*#/s, '');
}

export function folderOf({ source }: Item): string {
  return posix.dirname(source?.path ?? '');
}

export function textsIn(item: Item, field: string): string[] {
  const value = item.fields[field];
  return (isJsonList(value) ? value : [value]).filter((each) => typeof each === 'string');
}

/** A field as milliseconds since the epoch. A time with no zone is UTC. */
export function timeIn(item: Item, field: string): number | undefined {
  const parsed = parseInstant(textField(item, field) ?? '');
  return 'value' in parsed ? parsed.value.getTime() : undefined;
}

/** A time as Keel writes it: to the second, with no zone. */
export function timestampOf(time: number): string {
  return new Date(time).toISOString().slice(0, 19);
}
