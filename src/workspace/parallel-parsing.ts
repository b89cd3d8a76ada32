// Parses source files on other cores while this thread goes on reading. An outline follows from its text alone, so it
// is the same whoever parses it.
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { packageFile } from '../model/package-file.js';
import { createYielder } from '../model/scheduler.js';
import type { Outline } from '../readers/symbols/outline.js';
import { parseSource, type Parse, type SourceText } from '../readers/symbols/parse.js';

const THREAD = packageFile('dist/bundle/parsing-thread.js');
const MOST_THREADS = 3;
/** How much text has to be waiting for each thread that is started. With less, it would cost more than it saves. */
const LENGTH_PER_THREAD = 500_000;
/** Beyond this much waiting text, this thread parses too, which bounds the memory. */
const MOST_WAITING_LENGTH = 20_000_000;
const BATCH_LENGTH = 40_000;
/** A thread has its next batches at hand, since this one may be busy when it asks. */
const BATCHES_PER_THREAD = 4;

interface Order {
  readonly source: SourceText;
  readonly settle: (outline: Outline | undefined | Promise<Outline | undefined>) => void;
}

export class ParallelParser {
  readonly #waiting: Order[] = [];
  #waitingLength = 0;
  /** With the batches that each has yet to answer, oldest first. */
  readonly #threads = new Map<Worker, Order[][]>();
  #threadsStarted = 0;
  #onChange = (): void => undefined;

  constructor(private readonly mostThreads = Math.min(availableParallelism() - 1, MOST_THREADS)) {}

  /** The outline may not come until `finish` is called. */
  readonly parse: Parse = (source) =>
    new Promise((settle) => {
      this.#enqueue({ source, settle });
      if (this.#waitingLength > (this.#threadsStarted + 1) * LENGTH_PER_THREAD) this.#startThread();
      if (this.#waitingLength > MOST_WAITING_LENGTH) void this.#parseHere();
      this.#feedThreads();
    });

  /** Helps with what is left, and ends the threads. */
  async finish(): Promise<void> {
    const giveWay = createYielder();
    for (;;) {
      if (this.#waiting.length > 0) await this.#parseHere();
      else if ([...this.#threads.values()].every((batches) => batches.length === 0)) break;
      else await new Promise<void>((resolve) => (this.#onChange = resolve));
      await giveWay();
    }
    for (const thread of this.#threads.keys()) void thread.terminate();
  }

  #enqueue(order: Order): void {
    this.#waiting.push(order);
    this.#waitingLength += order.source.text.length;
  }

  #take(): Order {
    const order = this.#waiting.pop() as Order;
    this.#waitingLength -= order.source.text.length;
    return order;
  }

  /** A fault goes to whoever asked for the outline. */
  #parseHere(): Promise<unknown> {
    const { source, settle } = this.#take();
    const outline = parseSource(source);
    settle(outline);
    return outline.catch(() => undefined);
  }

  #startThread(): void {
    if (this.#threadsStarted >= this.mostThreads) return;
    this.#threadsStarted++;
    const [thread, batches] = [new Worker(THREAD, { execArgv: [] }), [] as Order[][]];
    this.#threads.set(thread, batches);
    thread.on('message', (outlines: (Outline | undefined)[]) => {
      batches.shift()?.forEach(({ settle }, at) => settle(outlines[at]));
      this.#feedThreads();
      this.#onChange();
    });
    // What a failed thread had taken is parsed here, where a fault of the parser shows itself again.
    thread
      .on('error', () => undefined)
      .on('exit', () => {
        this.#threads.delete(thread);
        for (const order of batches.flat()) this.#enqueue(order);
        this.#onChange();
      });
  }

  #feedThreads(): void {
    for (const [thread, batches] of this.#threads) {
      while (batches.length < BATCHES_PER_THREAD && this.#waitingLength >= BATCH_LENGTH) {
        const batch: Order[] = [];
        for (const rest = this.#waitingLength - BATCH_LENGTH; this.#waitingLength > rest;)
          batch.push(this.#take());
        batches.push(batch);
        thread.postMessage(batch.map(({ source }) => source));
      }
    }
  }
}
