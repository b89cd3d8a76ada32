import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { compareText, groupBy } from '../../model/lists.js';
import { FLOW_BLOCK, HUMAN_BLOCK, queuesOf } from './queues.js';
import { isAt, stageOf, type LifecycleKind } from './stages.js';
import { allOf, epicOf, timeIn } from './hierarchy.js';
import { DAY, storiesPerWeek, type TicketTimes } from './throughput.js';

export type FlowState = 'FLOW_BLOCKED' | 'HUMAN_BLOCKED' | 'ATTENTION' | 'STARVED' | 'HEALTHY';

export function flowStateOf(graph: Graph): FlowState {
  const { accept, ready, inProgress } = queuesOf(graph);
  if (accept.length > FLOW_BLOCK) return 'FLOW_BLOCKED';
  if (accept.length >= HUMAN_BLOCK) return 'HUMAN_BLOCKED';
  if (accept.length > 0) return 'ATTENTION';
  return ready.length + inProgress.length === 0 ? 'STARVED' : 'HEALTHY';
}

export interface Load {
  readonly name: string;
  readonly count: number;
  /** How long it would take to clear at the recent rate. Null with no rate to go by. */
  readonly weeks: number | null;
  readonly starving: boolean;
}

export function loadsOf(graph: Graph, seen: TicketTimes, now: number): Load[] {
  const queues = queuesOf(graph);
  const laid = graph.items('bearing').filter((bearing) => {
    const age = now - (timeIn(bearing, 'laid_at') ?? -Infinity);
    return age >= 0 && age < 6 * 30 * DAY;
  });
  const [bearingRate, storyRate] = [laid.length / 6 / 4, storiesPerWeek(graph, seen, now)];
  const load = (
    name: string,
    count: number,
    rate: number,
    fewest = 0,
    shortest = 0,
    supply = count,
  ): Load => ({
    name,
    count,
    weeks: rate > 0 ? count / rate : null,
    starving: supply < fewest || (rate > 0 && supply / rate < shortest),
  });
  return [
    load('research', queues.research.length, bearingRate, 3, 4),
    load('planning', queues.decompose.length + queues.plan.length, bearingRate, 5, 3, queues.start.length),
    load(
      'execution',
      queues.ready.length + queues.blocked.length + queues.inProgress.length,
      storyRate,
      3,
      2,
    ),
    load('verification', queues.accept.length, storyRate),
  ];
}

/** The load that would take longest to clear. Of equals, the earliest in the flow. */
export function bottleneckOf(loads: readonly Load[]): string {
  return loads.reduce((worst, load) => ((load.weeks ?? 0) > (worst.weeks ?? 0) ? load : worst)).name;
}

const CHARGES = ['OVERLOADED', 'SUPERCHARGED', 'CHARGED', 'TRICKLE', 'DISCHARGED', 'BLOCKED'] as const;
export type Charge = (typeof CHARGES)[number];

export interface Capacity {
  /** Absent for the tickets that belong to no epic. */
  readonly epic: Item | undefined;
  readonly charge: Charge;
  readonly ready: number;
  readonly inFlight: number;
  readonly blocked: number;
  readonly inactive: number;
  readonly done: number;
}

function chargeOf(ready: number, blocked: number): Charge {
  if (ready === 0) return blocked > 0 ? 'BLOCKED' : 'DISCHARGED';
  return ready <= 2 ? 'TRICKLE' : ready <= 5 ? 'CHARGED' : ready <= 10 ? 'SUPERCHARGED' : 'OVERLOADED';
}

/** Highest charge first and blocked epics last, then by key. */
export function capacityPosition({ charge, epic }: Capacity): [number, string | null] {
  return [CHARGES.indexOf(charge), epic?.key ?? null];
}

export function capacitiesOf(graph: Graph): Capacity[] {
  const readySet = new Set(queuesOf(graph).ready);
  const groups = groupBy(graph.items('ticket'), (story) => epicOf(graph, story));
  return [...allOf(graph, 'epic'), ...(groups.has(undefined) ? [undefined] : [])].map((epic) => {
    const stories = groups.get(epic) ?? [];
    const count = (...stages: string[]): number => stories.filter((story) => isAt(story, ...stages)).length;
    const ready = stories.filter((story) => readySet.has(story)).length;
    const blocked = count('backlog') - ready;
    return {
      epic,
      charge: chargeOf(ready, blocked),
      ready,
      blocked,
      inFlight: count('in-progress'),
      inactive: count('icebox', 'rejected'),
      done: count('done'),
    };
  });
}

export interface StageCount {
  readonly kind: string;
  readonly stage: string;
  readonly count: number;
}

export function stageCountsOf(graph: Graph): StageCount[] {
  const kinds: LifecycleKind[] = ['bearing', 'adr', 'epic', 'voyage', 'ticket'];
  return kinds.flatMap((kind) =>
    [...groupBy(graph.items(kind), stageOf)]
      .sort(([a], [b]) => compareText(a, b))
      .map(([stage, { length }]) => ({ kind, stage, count: length })),
  );
}
