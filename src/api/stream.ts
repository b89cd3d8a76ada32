/**
 * A generator that is waiting cannot be ended by `return`, which queues behind the wait. This gives it a signal
 * instead, so that a subscriber who leaves is let go at once, and not at the project's next commit.
 */
export function streamOf<T>(start: (signal: AbortSignal) => AsyncGenerator<T>): AsyncIterableIterator<T> {
  const left = new AbortController();
  const generator = start(left.signal);
  return {
    next: () => generator.next(),
    return() {
      left.abort();
      return generator.return(undefined);
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
