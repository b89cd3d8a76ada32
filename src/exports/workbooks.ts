import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { invalid } from '../model/errors.js';
import type { Delivery, Order } from './tables/xlsx-thread.js';

// A thread needs compiled code, even when this module is run from its source.
const THREAD = new URL('../../dist/exports/tables/xlsx-thread.js', import.meta.url);

/** A thread is slow to start, and keeps the memory of its largest workbook for as long as it lives. */
const IDLE_MILLISECONDS = 30_000;

let idle: { readonly thread: Worker; readonly ending: NodeJS.Timeout } | undefined;
let lastInLine: Promise<unknown> = Promise.resolve();

/** Writes a workbook off the thread that serves requests, one at a time. */
export function workbookFor(order: Order): Promise<Buffer> {
  const written = lastInLine.then(() => write(order));
  lastInLine = written.then(
    () => undefined,
    () => undefined,
  );
  return written;
}

async function write(order: Order): Promise<Buffer> {
  const thread = idle?.thread ?? new Worker(THREAD, { execArgv: [] });
  clearTimeout(idle?.ending);
  idle = undefined;
  thread.ref();
  thread.postMessage(order);
  const [delivery] = (await once(thread, 'message')) as [Delivery];
  thread.unref();
  const end = (): void => {
    idle = undefined;
    void thread.terminate();
  };
  idle = { thread, ending: setTimeout(end, IDLE_MILLISECONDS).unref() };
  if ('refusal' in delivery) throw invalid(delivery.refusal);
  return Buffer.from(delivery.bytes.buffer, delivery.bytes.byteOffset, delivery.bytes.length);
}
