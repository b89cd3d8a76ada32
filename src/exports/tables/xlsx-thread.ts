// ExcelJS cannot be interrupted while it loads or writes, so it has a thread to itself.
import { parentPort, workerData } from 'node:worker_threads';
import { TrkError } from '../../model/errors.js';
import type { Table } from './table.js';
import { workbookOf } from './xlsx.js';

export interface Order {
  readonly title: string;
  readonly tables: readonly Table[];
}

export type Delivery = { readonly bytes: Uint8Array } | { readonly refusal: string };

const { title, tables } = workerData as Order;
const delivery = await workbookOf(title, tables).then(
  (bytes): Delivery => ({ bytes }),
  (error: unknown): Delivery => {
    if (error instanceof TrkError) return { refusal: error.message };
    throw error;
  },
);
parentPort?.postMessage(delivery);
