// Raw SQL: Prisma cannot add up lengths.
import type DataLoader from 'dataloader';
import { itemKeysIn } from '../features/collections/nesting.js';
import type { Graph } from '../model/graph.js';
import { entryOf, unique } from '../model/lists.js';
import { holdsIn } from './field-filters.js';
import { batched } from './loaders.js';
import { Prisma } from './prisma/client.js';
import type { Store } from './store.js';

/** The size of the nearest `item` in a statement. */
export const ITEM_SIZE = Prisma.sql`octet_length(title) + coalesce(octet_length(body), 0) + octet_length(fields::text)
  + coalesce((conformance -> 'blobBytes')::float8, 0)`;

const loaders = new WeakMap<Graph, DataLoader<readonly string[], number>>();

/** The bytes in the titles, bodies, fields and blobs of some items. */
export function sizeOf({ prisma }: Store, graph: Graph, keys: readonly string[]): Promise<number> {
  const load = async (
    groups: readonly (readonly string[])[],
  ): Promise<(group: readonly string[]) => number> => {
    const rows = await prisma.$queryRaw<{ key: string; size: number }[]>`
      SELECT key, ${ITEM_SIZE} AS size
      FROM item i WHERE ${holdsIn(graph, 'i')} AND key = ANY (${unique(groups.flat())}::text[])`;
    const sizes = new Map(rows.map(({ key, size }) => [key, size]));
    return (group) => group.reduce((sum, key) => sum + (sizes.get(key) ?? 0), 0);
  };
  return entryOf(loaders, graph, () => batched(load)).load(keys);
}

/** An item counts once, however often it is placed. */
export function collectionSize(store: Store, graph: Graph, key: string): Promise<number> {
  return sizeOf(store, graph, itemKeysIn(graph, key));
}
