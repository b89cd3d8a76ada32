import { setImmediate as nextTurn } from 'node:timers/promises';

/** Long work, which yields wherever it can be interrupted. Whoever runs it decides whether it is. */
export type Steps<T = void> = Generator<undefined, T, undefined>;

const TURN_MILLISECONDS = 2;

export function atOnce<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

let lastInLine = Promise.resolve();

/** One piece of long work goes on in each round of the event loop, so a request waits no longer when there are many. */
function ownTurn(): Promise<void> {
  return (lastInLine = lastInLine.then(() => nextTurn()));
}

/** Gives a function to await within a long loop. Every so often it lets the server answer other requests. */
export function takingTurns(): () => Promise<void> | undefined {
  let ends = performance.now() + TURN_MILLISECONDS;
  const startAnother = (): void => void (ends = performance.now() + TURN_MILLISECONDS);
  return () => (performance.now() < ends ? undefined : ownTurn().then(startAnother));
}

export async function inTurns<T>(steps: Steps<T>): Promise<T> {
  const giveWay = takingTurns();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const pause = giveWay();
    if (pause) await pause;
  }
}

/** Awaits something, and takes as many optional steps as there is time for. A fault in one merely ends them. */
export async function whileWaiting<T>(awaited: Promise<T>, steps: Steps): Promise<T> {
  nextTurn()
    .then(() => inTurns(steps))
    .catch(() => undefined);
  return awaited.finally(() => steps.return());
}

/** A yield passes through every generator on the stack, which costs more than much of the work between two. */
const MEMBERS_PER_STEP = 16;

export function* forEach<T>(members: Iterable<T>, work: (member: T) => unknown): Steps {
  let done = 0;
  for (const member of members) {
    work(member);
    if (++done % MEMBERS_PER_STEP === 0) yield;
  }
}

export function* mapping<T, R>(members: Iterable<T>, work: (member: T) => R): Steps<R[]> {
  const results: R[] = [];
  yield* forEach(members, (member) => results.push(work(member)));
  return results;
}
