import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Link } from '../../model/link.js';
import { byKey, compareText } from '../../model/lists.js';
import { stepsFrom, type Direction, type Step } from './lineage.js';
import { traceOf } from './trace.js';

/** The number of paths can grow exponentially, so the search gives up past these, and says so. */
export const MAX_PATHS = 1000;
const MAX_STEPS = 200_000;

export interface Path {
  readonly direction: Direction;
  /** From the first item to the last. */
  readonly items: readonly Item[];
  readonly links: readonly Link[];
}

export interface Paths {
  /** Shortest first. */
  readonly paths: readonly Path[];
  readonly truncated: boolean;
}

interface Walk extends Partial<Step> {
  readonly item: Item;
  readonly direction: Direction;
  readonly length: number;
  readonly previous?: Walk;
}

/** The ways in which one item descends from the other. No path turns round, or passes an item twice. */
export function pathsBetween(graph: Graph, from: Item, to: Item, maxLength = Infinity): Paths {
  const distances = { UP: traceOf(graph, to, 'DOWN').depths, DOWN: traceOf(graph, to, 'UP').depths };
  const paths: Path[] = [];
  // Walks wait by the least length in which they could arrive, so the shortest paths come out first.
  const waiting: (Walk[] | undefined)[] = [];
  const enqueue = (walk: Walk): void => {
    const rest = walk.item === to ? 0 : distances[walk.direction].get(walk.item);
    if (rest !== undefined && walk.length + rest <= maxLength)
      (waiting[walk.length + rest] ??= []).push(walk);
  };
  if (from !== to)
    for (const direction of ['UP', 'DOWN'] as const) enqueue({ item: from, direction, length: 0 });

  let budget = MAX_STEPS;
  for (let length = 0; length < waiting.length; length++) {
    for (let walk = waiting[length]?.pop(); walk; walk = waiting[length]?.pop()) {
      if (paths.length === MAX_PATHS || budget < 0) return { paths, truncated: true };
      if (walk.item === to) {
        paths.push(pathOf(walk));
        continue;
      }
      const steps = stepsFrom(graph, walk.item, walk.direction, walk.link).sort(lastKeyFirst);
      budget -= steps.length;
      for (const step of steps) {
        if (passes(walk, step.item)) continue;
        enqueue({ ...step, direction: walk.direction, length: walk.length + 1, previous: walk });
      }
    }
  }
  return { paths, truncated: false };
}

function lastKeyFirst(a: Step, b: Step): number {
  return byKey(b.item, a.item) || compareText(b.link.type, a.link.type);
}

function passes(walk: Walk, item: Item): boolean {
  for (let at: Walk | undefined = walk; at; at = at.previous) if (at.item === item) return true;
  return false;
}

function pathOf(end: Walk): Path {
  const walks: Walk[] = [];
  for (let at: Walk | undefined = end; at; at = at.previous) walks.push(at);
  walks.reverse();
  return {
    direction: end.direction,
    items: walks.map((walk) => walk.item),
    links: walks.flatMap((walk) => walk.link ?? []),
  };
}
