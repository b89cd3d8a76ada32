// ExcelJS cannot be interrupted while it loads or writes, so it has a thread to itself.
import { parentPort } from 'node:worker_threads';
import { TrkError } from '../../../model/errors.js';
import type { Table } from './table.js';
import { workbookOf } from './xlsx.js';

export interface WorkbookRequest {
  readonly title: string;
  readonly tables: readonly Table[];
}

export type Delivery = { readonly bytes: Uint8Array } | { readonly refusal: string };

async function deliveryOf({ title, tables }: WorkbookRequest): Promise<Delivery> {
  try {
    return { bytes: await workbookOf(title, tables) };
  } catch (error) {
    if (error instanceof TrkError) return { refusal: error.message };
    throw error;
  }
}

// Any other fault ends the thread, and reaches whoever is waiting as its `error` event.
parentPort?.on(
  'message',
  (order: WorkbookRequest) => void deliveryOf(order).then((delivery) => parentPort?.postMessage(delivery)),
);
