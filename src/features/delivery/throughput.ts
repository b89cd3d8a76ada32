import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { groupBy } from '../../model/lists.js';
import { isSettled } from './stages.js';
import { storiesOf, timeIn } from './hierarchy.js';

const HOUR = 3_600_000;
export const DAY = 24 * HOUR;
const WEEK = 7 * DAY;
/** The epoch was a Thursday. */
const FIRST_MONDAY = 4 * DAY;
const RATE_WEEKS = 4;

export interface Week {
  /** Its Monday, as YYYY-MM-DD. */
  readonly start: string;
  readonly stories: number;
  readonly voyages: number;
  readonly minCycleHours: number | null;
  readonly medianCycleHours: number | null;
  readonly maxCycleHours: number | null;
  readonly medianAcceptanceHours: number | null;
}

/** What history shows, by key, for the tickets that do not say. */
export type TicketTimes = ReadonlyMap<
  string,
  { readonly started_at?: number; readonly completed_at?: number }
>;

const timeOf = (seen: TicketTimes, item: Item, field: 'started_at' | 'completed_at'): number | undefined =>
  timeIn(item, field) ?? seen.get(item.key)?.[field];

const weekOf = (time: number): number => Math.floor((time - FIRST_MONDAY) / WEEK);

/** What was completed up to `now`, by the number of its week. */
function completions(
  graph: Graph,
  seen: TicketTimes,
  kind: 'ticket' | 'voyage',
  now: number,
): Map<number, Item[]> {
  const done = graph
    .items(kind)
    .filter((item) => item.phase === 'DONE' && (timeOf(seen, item, 'completed_at') ?? Infinity) <= now);
  return groupBy(done, (item) => weekOf(timeOf(seen, item, 'completed_at') as number));
}

/** The hours from one time to another for each item that has both, in rising order. */
function hours(items: readonly Item[], span: (item: Item) => (number | undefined)[]): number[] {
  return items
    .map(span)
    .flatMap(([from, to]) => (from === undefined || to === undefined || to < from ? [] : (to - from) / HOUR))
    .sort((a, b) => a - b);
}

function median(sorted: readonly number[]): number | null {
  const [low, high] = [sorted[(sorted.length - 1) >> 1], sorted[sorted.length >> 1]];
  return low === undefined || high === undefined ? null : (low + high) / 2;
}

/** Newest first, from the week that holds `now`. Weeks start on Monday, in UTC. */
export function weeksOf(graph: Graph, seen: TicketTimes, now: number, count: number): Week[] {
  const [stories, voyages] = [
    completions(graph, seen, 'ticket', now),
    completions(graph, seen, 'voyage', now),
  ];
  return Array.from({ length: count }, (_, back) => {
    const week = weekOf(now) - back;
    const done = stories.get(week) ?? [];
    const cycles = hours(done, (story) => [
      timeOf(seen, story, 'started_at'),
      timeIn(story, 'submitted_at') ?? timeOf(seen, story, 'completed_at'),
    ]);
    return {
      start: new Date(FIRST_MONDAY + week * WEEK).toISOString().slice(0, 10),
      stories: done.length,
      voyages: voyages.get(week)?.length ?? 0,
      minCycleHours: cycles[0] ?? null,
      medianCycleHours: median(cycles),
      maxCycleHours: cycles.at(-1) ?? null,
      medianAcceptanceHours: median(
        hours(done, (story) => [timeIn(story, 'submitted_at'), timeOf(seen, story, 'completed_at')]),
      ),
    };
  });
}

/** Over this week and the three before it, or as many as there have been since the first completion. */
export function storiesPerWeek(graph: Graph, seen: TicketTimes, now: number): number {
  const weeks = [...completions(graph, seen, 'ticket', now)].map(([week, done]) => ({
    age: weekOf(now) - week,
    count: done.length,
  }));
  const recent = weeks.reduce((sum, { age, count }) => sum + (age < RATE_WEEKS ? count : 0), 0);
  return recent === 0 ? 0 : recent / Math.min(RATE_WEEKS, Math.max(...weeks.map(({ age }) => age + 1)));
}

export function undatedStories(graph: Graph, seen: TicketTimes): number {
  return graph
    .items('ticket')
    .filter((story) => story.phase === 'DONE' && timeOf(seen, story, 'completed_at') === undefined).length;
}

export function etaWeeksOf(graph: Graph, seen: TicketTimes, epic: Item, now: number): number | null {
  const [left, rate] = [
    storiesOf(graph, epic).filter((story) => !isSettled(story)).length,
    storiesPerWeek(graph, seen, now),
  ];
  return left === 0 || rate === 0 ? null : left / rate;
}

const BARS = '▁▂▃▄▅▆▇█';

/** A bar for each value. Only zero has the lowest, and a week with no value has a dot. */
export function sparkline(values: readonly (number | null)[]): string {
  const most = Math.max(...values.map((value) => value ?? 0), Number.MIN_VALUE);
  return values
    .map((value) => (value === null ? '·' : BARS.charAt(Math.ceil((value / most) * (BARS.length - 1)))))
    .join('');
}
