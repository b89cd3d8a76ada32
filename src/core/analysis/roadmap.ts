import type { Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import { byKey, compareText, counted, unique } from '../../model/lists.js';
import { isFailing } from './benchmarks.js';
import { componentsOf } from './components.js';
import { stateOf } from './coverage.js';
import { percentOf } from './percent.js';
import { isFailingTest, ticketProofs } from './proofs.js';
import { shortfallOf } from './readiness.js';
import { failingBenchmarksOf } from './strategy.js';

/** A milestone with work left is at risk from this many days before it is due. */
export const WARNING_DAYS = 14;
const DAY = 86_400_000;

export type MilestoneState = 'DONE' | 'OVERDUE' | 'AT_RISK' | 'ON_TRACK' | 'DROPPED';

export interface Obstacle {
  readonly key: string;
  readonly reason: string;
}

export interface Progress {
  readonly milestone: Item;
  /** Its place in the roadmap, from 0. */
  readonly position: number;
  readonly state: MilestoneState;
  readonly done: number;
  readonly total: number;
  readonly percent: number | null;
  readonly daysLeft: number | null;
  readonly blockers: readonly Obstacle[];
  readonly risks: readonly string[];
}

const dueOf = (milestone: Item): string | null => textField(milestone, 'due');

/** Every milestone after those that it follows, and otherwise the earliest due first. `today` is `YYYY-MM-DD`. */
export function roadmapOf(graph: Graph, today: string): Progress[] {
  const byDue = (a: Item, b: Item): number => compareText(dueOf(a) ?? '~', dueOf(b) ?? '~') || byKey(a, b);
  const earlier = (milestone: Item): Item[] =>
    graph.targets(milestone.key, 'depends_on', 'milestone').sort(byDue);
  const inner = (milestone: Item): Item[] =>
    graph.targets(milestone.key, 'includes', 'milestone').sort(byDue);
  const known = new Map<Item, Progress>();
  for (const members of componentsOf(graph.items('milestone').toSorted(byDue), (each) => [
    ...earlier(each),
    ...inner(each),
  ])) {
    const judged = members.sort(byDue).map((milestone, at) => {
      return progressOf(graph, milestone, known, today, known.size + at);
    });
    for (const progress of judged) known.set(progress.milestone, progress);
  }
  return [...known.values()];
}

/** A predecessor with no progress yet is one that waits for this milestone in turn. */
type Predecessor = readonly [Item, Progress | undefined];

function progressOf(
  graph: Graph,
  milestone: Item,
  known: ReadonlyMap<Item, Progress>,
  today: string,
  position: number,
): Progress {
  const keys = graph
    .linksFrom(milestone.key, 'includes')
    .map(({ to }) => to)
    .filter((key) => graph.item(key)?.phase !== 'DROPPED')
    .sort();
  const unmet = keys.flatMap((key): Obstacle[] => {
    const item = graph.item(key);
    const reason =
      item?.kind !== 'milestone'
        ? shortfallOf(graph, key)
        : known.get(item)?.state === 'DONE'
          ? null
          : 'is not done';
    return reason === null ? [] : [{ key, reason }];
  });
  const due = dueOf(milestone);
  const daysLeft = due === null ? null : Math.round((Date.parse(due) - Date.parse(today)) / DAY);
  const [total, done] = [keys.length, keys.length - unmet.length];
  const figures = { milestone, position, done, total, percent: percentOf(done, total), daysLeft };
  // Its contents decide, not its status, unless it has none.
  const isDone = total > 0 ? unmet.length === 0 : milestone.phase === 'DONE';
  if (isDone || milestone.phase === 'DROPPED')
    return { ...figures, state: milestone.phase === 'DROPPED' ? 'DROPPED' : 'DONE', blockers: [], risks: [] };

  const before = graph
    .targets(milestone.key, 'depends_on', 'milestone')
    .sort(byKey)
    .map((each): Predecessor => [each, known.get(each)]);
  const waitingFor = before.filter(
    ([, progress]) => progress?.state !== 'DONE' && progress?.state !== 'DROPPED',
  );
  const blockers = [
    ...waitingFor.map(([{ key }]) => ({ key, reason: 'comes first, and is not done' })),
    ...unmet,
    ...outsideDependencies(graph, new Set(keys), unmet),
  ];
  const risks = [
    ...(daysLeft !== null && daysLeft >= 0 && daysLeft <= WARNING_DAYS
      ? [`it is due in ${counted(daysLeft, 'day')}, and is not done`]
      : []),
    ...waitingFor.flatMap((predecessor) => riskFrom(predecessor, due)),
    ...unique(graph.itemsAt(keys).flatMap((item) => failuresBehind(graph, item))).map(
      ({ key }) => `${key} is failing`,
    ),
  ];
  return {
    ...figures,
    blockers,
    risks,
    state: (daysLeft ?? 0) < 0 ? 'OVERDUE' : risks.length > 0 ? 'AT_RISK' : 'ON_TRACK',
  };
}

function outsideDependencies(
  graph: Graph,
  included: ReadonlySet<string>,
  unmet: readonly Obstacle[],
): Obstacle[] {
  const found = unmet.flatMap(({ key }) =>
    graph
      .targets(key, 'depends_on')
      .filter((other) => !included.has(other.key) && other.phase !== 'DONE' && other.phase !== 'DROPPED')
      .map(
        (other) => [other.key, { key: other.key, reason: `is not done, and ${key} depends on it` }] as const,
      ),
  );
  return [...new Map(found).values()];
}

function riskFrom([milestone, progress]: Predecessor, due: string | null): string[] {
  if (!progress) return [`it and ${milestone.key} wait for each other`];
  if (progress.state !== 'ON_TRACK')
    return [`${milestone.key} comes first, and is ${progress.state === 'OVERDUE' ? 'overdue' : 'at risk'}`];
  return due !== null && (dueOf(milestone) ?? '') > due
    ? [`${milestone.key} comes first, but is due later`]
    : [];
}

function failuresBehind(graph: Graph, item: Item): Item[] {
  switch (item.kind) {
    case 'ticket':
      return ticketProofs(graph, item).flatMap((proof) => (isFailingTest(graph, proof) ? proof.item : []));
    case 'spec':
      return graph
        .referrers(item.key, 'part_of', 'requirement')
        .flatMap((each) => failuresBehind(graph, each));
    case 'requirement':
      return stateOf(graph, item) === 'FAILING' ? [item] : [];
    case 'benchmark':
      return isFailing(graph, item) ? [item] : [];
    default:
      return item.kind === 'use_case' ? failingBenchmarksOf(graph, item) : [];
  }
}
