import { once } from 'node:events';
import { Worker } from 'node:worker_threads';
import { invalid } from '../model/errors.js';
import type { Delivery, Order } from './tables/xlsx-thread.js';

// A thread needs compiled code, even when this module is run from its source.
const THREAD = new URL('../../dist/exports/tables/xlsx-thread.js', import.meta.url);

let lastWorkbook: Promise<unknown> = Promise.resolve();

/** Writes a workbook off the thread that serves requests. One is written at a time, since each takes much memory. */
export async function workbookFor(order: Order): Promise<Buffer> {
  const delivered = lastWorkbook.then(() =>
    once(new Worker(THREAD, { workerData: order, execArgv: [] }), 'message'),
  );
  lastWorkbook = delivered.then(
    () => undefined,
    () => undefined,
  );
  const [delivery] = (await delivered) as [Delivery];
  if ('refusal' in delivery) throw invalid(delivery.refusal);
  return Buffer.from(delivery.bytes.buffer, delivery.bytes.byteOffset, delivery.bytes.length);
}
