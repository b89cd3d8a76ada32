// Raw SQL: Prisma has no COPY, which is what makes large commits quick.
import { pipeline } from 'node:stream/promises';
import type pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { createYielder } from '../model/scheduler.js';
import type { Cell } from './tables.js';

const CHUNK_LENGTH = 1 << 16;
const ESCAPES: Record<string, string> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** Inserts one row for each record with COPY, which is an order of magnitude faster than INSERT. */
export async function copyRows<T>(
  client: pg.ClientBase,
  table: string,
  columns: readonly string[],
  records: readonly T[],
  cells: (record: T) => Cell[],
): Promise<void> {
  if (records.length === 0) return;
  async function* chunks(): AsyncGenerator<string> {
    const giveWay = createYielder();
    let chunk = '';
    for (const record of records) {
      chunk += `${cells(record).map(encode).join('\t')}\n`;
      if (chunk.length < CHUNK_LENGTH) continue;
      yield chunk;
      chunk = '';
      await giveWay();
    }
    if (chunk !== '') yield chunk;
  }
  await pipeline(chunks(), client.query(copyFrom(`COPY ${table} (${columns.join(', ')}) FROM STDIN`)));
}

function encode(cell: Cell): string {
  if (cell === null) return '\\N';
  if (typeof cell !== 'string') return String(cell);
  return /[\\\t\n\r]/.test(cell) ? cell.replace(/[\\\t\n\r]/g, (found) => ESCAPES[found] as string) : cell;
}
