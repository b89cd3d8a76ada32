import { levelsOf, type Scoped } from '../features/collections/nesting.js';
import { COLLECTION_LIMITS } from '../model/collection-limits.js';
import { invalid } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { checkStorable } from '../model/json.js';
import { collectionNamed, itemNamed } from '../model/references.js';
import { all, probes } from './field-filters.js';
import { isGiven, type ItemQuery, type ScopedQuery } from './item-queries.js';
import { collectionsBelow, treeSql } from './nesting.js';
import { Prisma } from './prisma/client.js';
import { ITEM_SIZE } from './sizes.js';
import type { Store } from './store.js';

const { sql } = Prisma;
type Sql = Prisma.Sql;

interface Range {
  readonly min?: number | null;
  readonly max?: number | null;
}

export interface CollectionQuery
  extends Scoped, Pick<ItemQuery, 'where' | 'text' | 'created' | 'updated' | 'sort'> {
  readonly parent?: string | null;
  readonly namePattern?: string | null;
  readonly types?: string[] | null;
  readonly itemCount?: Range | null;
  readonly sizeBytes?: Range | null;
}

/** A collection is an item, so a query for some is a query for the items that its own conditions leave. */
export async function collectionQuestion(
  store: Store,
  graph: Graph,
  query: CollectionQuery,
): Promise<ScopedQuery> {
  const { parent, namePattern, itemCount, sizeBytes, where, text, created, updated, sort } = query;
  const types = query.types?.map((type) => itemNamed(graph, type, 'collection_type').key);
  const root = isGiven(parent) ? collectionNamed(graph, parent).key : null;
  const levels = levelsOf(query, 'RECURSIVE');
  const isEverywhere = root === null && levels >= COLLECTION_LIMITS.collectionDepth;
  const condition = all([
    sql`i.kind = 'collection'`,
    !isEverywhere && sql`i.key = ANY (${await collectionsBelow(store, graph, root, levels)}::text[])`,
    isGiven(namePattern) && sql`i.title ILIKE ${likePattern(namePattern)}`,
    types && sql`i.fields ->> 'collection_type' = ANY (${types}::text[])`,
    itemCount && totalWithin(graph, sql`1`, itemCount),
    sizeBytes && totalWithin(graph, ITEM_SIZE, sizeBytes),
  ]);
  return { graph, subject: 'items', condition, query: { where, text, created, updated, sort } };
}

/** That a measure, summed over the different items in and below the collection `i`, lies in a range. */
function totalWithin(graph: Graph, measure: Sql, { min, max }: Range): Sql {
  // OFFSET 0 keeps these look-ups. As joins they could read a whole table for each collection.
  return sql`(
    SELECT coalesce(sum(amount), 0) BETWEEN ${min ?? 0}::float8 AND ${max ?? Number.MAX_VALUE}::float8
    FROM (
      SELECT DISTINCT own.item FROM (${treeSql(graph, sql`SELECT i.key`)}) AS inside, LATERAL (
        SELECT p.item FROM placement p WHERE ${probes(graph, 'p')} AND p.collection = inside.key OFFSET 0
      ) AS own
    ) AS placed, LATERAL (
      SELECT ${measure} AS amount FROM item m WHERE ${probes(graph, 'm')} AND m.key = placed.item OFFSET 0
    ) AS measured
  )`;
}

function likePattern(pattern: string): string {
  checkStorable('`namePattern`', pattern);
  if (pattern.length > 200) throw invalid('`namePattern` may be 200 characters long at most.');
  return pattern
    .replace(/[\\%_]/g, '\\$&')
    .replaceAll('*', '%')
    .replaceAll('?', '_');
}
