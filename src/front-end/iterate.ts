export interface Sink<T> {
  next(value: T): void;
  error(error: unknown): void;
  complete(): void;
}

/** What a sink is given, as an iterator. `start` gives the function that stops it, which has to complete the sink. */
export function iterate<T>(start: (sink: Sink<T>) => () => void): AsyncIterableIterator<T> {
  const waiting: T[] = [];
  let end: { readonly error: unknown } | 'complete' | undefined;
  let wake = (): void => undefined;
  const stop = start({
    next(value) {
      waiting.push(value);
      wake();
    },
    error(error) {
      end = { error };
      wake();
    },
    complete() {
      end = 'complete';
      wake();
    },
  });
  const values = (async function* () {
    while (waiting.length > 0 || !end) {
      if (waiting.length > 0) yield waiting.shift() as T;
      else await new Promise<void>((resolve) => (wake = resolve));
    }
    if (end !== 'complete') throw end.error;
  })();
  return {
    next: () => values.next(),
    // A generator that is waiting would not end until its next value came.
    return() {
      stop();
      return values.return();
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
