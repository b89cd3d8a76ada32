// Lets long work share the one thread with requests. Such work is a generator, named …Steps, which yields wherever it
// may be paused. `runSync` runs it without a break; `runYielding` hands control to the event loop every few milliseconds.
//
// Invariant: other code may run at any yield, so steps read only what cannot change (a graph) or what they alone hold
// (a draft). A step that runs long without yielding breaks nothing, but every request waits for it.
import { setImmediate as immediate } from 'node:timers/promises';

/** Long work, which yields wherever it can be interrupted. Whoever runs it decides whether it is. */
export type Steps<T = void> = Generator<undefined, T, undefined>;

const SLICE_MILLISECONDS = 2;

export function runSync<T>(steps: Steps<T>): T {
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
  }
}

let lastInLine = Promise.resolve();

/** One piece of long work goes on in each round of the event loop, so a request waits no longer when there are many. */
function nextSlice(): Promise<void> {
  return (lastInLine = lastInLine.then(() => immediate()));
}

/** Gives a function to await within a long loop. Every so often it lets the server answer other requests. */
export function createYielder(): () => Promise<void> | undefined {
  let ends = performance.now() + SLICE_MILLISECONDS;
  const startAnother = (): void => void (ends = performance.now() + SLICE_MILLISECONDS);
  return () => (performance.now() < ends ? undefined : nextSlice().then(startAnother));
}

export async function runYielding<T>(steps: Steps<T>): Promise<T> {
  const giveWay = createYielder();
  for (;;) {
    const step = steps.next();
    if (step.done) return step.value;
    const pause = giveWay();
    if (pause) await pause;
  }
}

/** Awaits something, and takes as many optional steps as there is time for. A fault in one merely ends them. */
export async function runDuring<T>(awaited: Promise<T>, steps: Steps): Promise<T> {
  immediate()
    .then(() => runYielding(steps))
    .catch(() => undefined);
  return awaited.finally(() => steps.return());
}

/** A yield passes through every generator on the stack, which costs more than much of the work between two. */
const MEMBERS_PER_STEP = 16;

export function* forEachSteps<T>(members: Iterable<T>, work: (member: T) => unknown): Steps {
  let done = 0;
  for (const member of members) {
    work(member);
    if (++done % MEMBERS_PER_STEP === 0) yield;
  }
}

export function* mapSteps<T, R>(members: Iterable<T>, work: (member: T) => R): Steps<R[]> {
  const results: R[] = [];
  yield* forEachSteps(members, (member) => results.push(work(member)));
  return results;
}

/** Work that is short enough to be one step. */
export function asSteps<Input, T>(work: (input: Input) => T): (input: Input) => Steps<T> {
  return function* (input) {
    yield;
    return work(input);
  };
}
