// A page of a query. It is read apart from the count, so that an index in the right order can end it early.
// Raw SQL: filters and orders on JSON fields, with keyset paging, are beyond Prisma.
import { TrkError } from '../model/errors.js';
import type { Json } from '../model/json.js';
import { all, holdsIn } from './field-filters.js';
import { leadingField, orderOf, real, sortValue } from './item-order.js';
import { isGiven, source, type ScopedQuery } from './item-queries.js';
import { Prisma } from './prisma/client.js';
import type { Store } from './store.js';

const { sql, raw, join, empty } = Prisma;
type Sql = Prisma.Sql;

/** A row's value for each step of the order. The last is its item's key, or its placement's id. */
export type Position = readonly Json[];

export interface Window {
  readonly limit: number;
  readonly offset: number;
  /** The position of the row to start after. */
  readonly after?: Position;
}

/**
 * Whether the planner may read rows in the order asked for until the page is full. It can only guess how many rows
 * these filters leave, and a wrong guess would have it walk the whole of one index where another finds the few.
 */
function mayReadInOrder(scoped: ScopedQuery): boolean {
  const { subject, collections, condition, query } = scoped;
  const { where, text, linkedTo, linkTypes, bounds, radius, tags, visibility, created, updated } = query;
  const steps = orderOf(scoped);
  const by = steps[0]?.by;
  // A range on the very time that leads the order is only a stretch of the same index.
  const ranges = [
    by === 'CREATED_AT' ? null : created,
    by === 'UPDATED_AT' || by === 'LAST_ACTIVITY' ? null : updated,
  ];
  return (
    ![condition, where, text, linkedTo, linkTypes, bounds, radius, tags, visibility, ...ranges].some(
      isGiven,
    ) &&
    (collections?.length ?? 0) <= (subject === 'placements' ? 1 : 0) &&
    steps.every((step) => step.by !== 'LINK_COUNT')
  );
}

/** With `indexed`, it gives only the rows that have a value for that field, which the order starts with. */
function pageSql(scoped: ScopedQuery, { limit, offset, after }: Window, indexed?: string): Sql {
  const steps = orderOf(scoped).map((step, at) => ({
    ...step,
    ...(at === 0 && isGiven(indexed) ? real(sql`sorted.number`) : sortValue(scoped, step)),
    column: raw(`k${at}`),
  }));
  const marks = steps.map(({ read, isNullable }, at) => {
    const mark = after?.[at] ?? null;
    const value = mark === null ? undefined : read(mark);
    if (after && !value && !isNullable)
      throw new TrkError('BAD_CURSOR', 'That is not a cursor of this list in this order.');
    return value;
  });
  const [first] = steps;
  const beyond = after && [
    // It follows from the rest, but is what an index can start from.
    first && !first.isNullable && sql`${first.column} ${raw(first.descending ? '<=' : '>=')} ${marks[0]}`,
    steps.reduceRight(
      (rest, { column, descending, nulls }, at) => {
        const mark = marks[at];
        if (!mark)
          return nulls === 'FIRST'
            ? sql`(${column} IS NOT NULL OR ${rest})`
            : sql`(${column} IS NULL AND ${rest})`;
        const later = sql`${column} ${raw(descending ? '<' : '>')} ${mark} OR (${column} = ${mark} AND ${rest})`;
        return nulls === 'FIRST' ? sql`(${later})` : sql`(${later} OR ${column} IS NULL)`;
      },
      sql`id > ${after.at(-1)}::text`,
    ),
  ];
  // An index serves both directions only if nothing is said of nulls.
  const order = steps.map(
    ({ column, descending, nulls, isNullable }) =>
      sql`${column} ${raw(descending ? 'DESC' : 'ASC')} ${isNullable ? raw(nulls === 'FIRST' ? 'NULLS FIRST' : 'NULLS LAST') : empty}`,
  );
  const joined = isGiven(indexed)
    ? sql`JOIN indexed_value sorted ON sorted.key = i.key AND ${holdsIn(scoped.graph, 'sorted')}
            AND sorted.field = ${indexed} AND sorted.number IS NOT NULL`
    : empty;
  const id = scoped.subject === 'items' ? sql`i.key AS id` : sql`p.id`;
  return sql`
    SELECT jsonb_build_array(${join([...steps.map(({ shown, column }) => shown(column)), sql`id`])}) AS position
    FROM (
      SELECT ${join([...steps.map(({ value, column }) => sql`${value} AS ${column}`), id])}
      ${source(scoped, joined)} ${mayReadInOrder(scoped) ? empty : sql`OFFSET 0`}
    ) AS matched
    WHERE ${all(beyond ?? [])} ORDER BY ${join([...order, sql`id`])} LIMIT ${limit} OFFSET ${offset}`;
}

export async function positionsOf(
  { prisma }: Store,
  scoped: ScopedQuery,
  window: Window,
): Promise<Position[]> {
  const read = async (indexed?: string): Promise<Position[]> =>
    (await prisma.$queryRaw<{ position: Position }[]>(pageSql(scoped, window, indexed))).map(
      ({ position }) => position,
    );
  const isAmongValues = !window.after || typeof window.after[0] === 'number';
  const field = isAmongValues && mayReadInOrder(scoped) ? leadingField(scoped) : undefined;
  const withValues = isGiven(field) ? await read(field) : undefined;
  // The rows without a value come last, so a page that is full has none of them.
  return withValues?.length === window.limit ? withValues : read();
}

export async function countOf({ prisma }: Store, scoped: ScopedQuery): Promise<number> {
  const [found] = await prisma.$queryRaw<
    { count: number }[]
  >`SELECT count(*)::int AS count ${source(scoped)}`;
  return found?.count ?? 0;
}
