// Joins a query in Postgres with a test in memory. Raw SQL, as in item-queries.ts.
import type { Item } from '../model/item.js';
import { source, type ScopedQuery } from './item-queries.js';
import { Prisma } from './prisma/client.js';
import type { Store } from './store.js';

/** The keys of all the items that a query finds, in no order. */
export async function matchingKeys({ prisma }: Store, scoped: ScopedQuery): Promise<Set<string>> {
  const rows = await prisma.$queryRaw<{ key: string }[]>`SELECT i.key ${source(scoped)}`;
  return new Set(rows.map(({ key }) => key));
}

/** The same query, among some items only. */
export function among(scoped: ScopedQuery, items: readonly Item[]): ScopedQuery {
  return { ...scoped, condition: Prisma.sql`i.key = ANY (${items.map(({ key }) => key)}::text[])` };
}
