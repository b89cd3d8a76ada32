import { runSync, type Steps } from '../../model/scheduler.js';

const MOVES_PER_STEP = 500;

interface Visit<T> {
  readonly vertex: T;
  readonly order: number;
  readonly next: readonly T[];
  position: number;
  lowest: number;
  finished: boolean;
}

/**
 * The strongly connected components that can be reached from `starts`, each after all that it leads to. A
 * component of several vertices is a cycle. This is Tarjan's algorithm with a stack of its own, so that a
 * long chain cannot overflow the call stack.
 */
export function componentsOf<T>(starts: Iterable<T>, successors: (vertex: T) => readonly T[]): T[][] {
  return runSync(componentSteps(starts, successors));
}

/** `componentsOf`, in steps. */
export function* componentSteps<T>(
  starts: Iterable<T>,
  successors: (vertex: T) => readonly T[],
): Steps<T[][]> {
  const visits = new Map<T, Visit<T>>();
  const components: T[][] = [];
  const unassigned: Visit<T>[] = [];
  const path: Visit<T>[] = [];
  const enter = (vertex: T): void => {
    const order = visits.size;
    const visit = { vertex, order, next: successors(vertex), position: 0, lowest: order, finished: false };
    visits.set(vertex, visit);
    unassigned.push(visit);
    path.push(visit);
  };

  let moves = 0;
  for (const start of starts) {
    if (!visits.has(start)) enter(start);
    for (let visit = path.at(-1); visit; visit = path.at(-1)) {
      if (++moves % MOVES_PER_STEP === 0) yield;
      if (visit.position < visit.next.length) {
        const vertex = visit.next[visit.position++] as T;
        const seen = visits.get(vertex);
        if (!seen) enter(vertex);
        else if (!seen.finished) visit.lowest = Math.min(visit.lowest, seen.order);
        continue;
      }
      path.pop();
      const parent = path.at(-1);
      if (parent) parent.lowest = Math.min(parent.lowest, visit.lowest);
      if (visit.lowest === visit.order) {
        const members = unassigned.splice(unassigned.lastIndexOf(visit));
        for (const member of members) member.finished = true;
        components.push(members.map((member) => member.vertex));
      }
    }
  }
  return components;
}
