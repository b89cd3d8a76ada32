// The steps of a sort as SQL, each on the column that an index holds where there is one.
import { invalid } from '../model/errors.js';
import type { Item } from '../model/item.js';
import type { Json } from '../model/json.js';
import { isDefinedSo, probes, valueAt } from './field-filters.js';
import {
  centreOf,
  distanceFrom,
  isGiven,
  linksAt,
  placementConditions,
  searchedBy,
  type ScopedQuery,
  type SortKey,
  type SortStep,
} from './item-queries.js';
import { Prisma } from './prisma/client.js';
import { textQuery } from './search.js';

const { sql } = Prisma;
type Sql = Prisma.Sql;

const MAX_SORT_STEPS = 8;
/** Postgres has no time as far back as twice this many seconds. */
const MAX_SECONDS = 2e11;

/** What a step sorts by, and how its values pass into a cursor and back. */
export interface SortValue {
  readonly value: Sql;
  readonly isNullable: boolean;
  readonly shown: (column: Sql) => Sql;
  /** Undefined for a value that no cursor of this order has. */
  readonly read: (mark: Json) => Sql | undefined;
}

const json = (value: Sql): SortValue => ({
  value: sql`to_jsonb(${value})`,
  isNullable: true,
  shown: (column) => column,
  read: (mark) => sql`${JSON.stringify(mark)}::jsonb`,
});

export const real = (value: Sql): SortValue => ({
  value,
  isNullable: false,
  shown: (column) => column,
  read: (mark) => (typeof mark === 'number' ? sql`${mark}::float8` : undefined),
});

const whole = (value: Sql): SortValue => ({
  ...real(value),
  read: (mark) => (Number.isSafeInteger(mark) ? sql`${mark}::bigint` : undefined),
});

const time = (value: Sql): SortValue => ({
  value,
  isNullable: false,
  shown: (column) => sql`extract(epoch FROM ${column})`,
  read: (mark) =>
    typeof mark === 'number' && Math.abs(mark) < MAX_SECONDS
      ? sql`to_timestamp(${mark}::float8)::timestamptz(3)`
      : undefined,
});

/** The order asked for, or the one that the query suggests. */
export function orderOf({ subject, query: { sort, text, near } }: ScopedQuery): readonly SortStep[] {
  if (sort && sort.length > MAX_SORT_STEPS) throw invalid(`A sort may have ${MAX_SORT_STEPS} steps at most.`);
  if (sort?.length) return sort;
  if (near) return [{ by: 'DISTANCE' }];
  if (isGiven(text)) return [{ by: 'RELEVANCE', descending: true }];
  return subject === 'placements' ? [{ by: 'Z_INDEX' }] : [];
}

export function sortValue(scoped: ScopedQuery, { field, by }: SortStep): SortValue {
  const { graph, subject, query } = scoped;
  if (isGiven(field) === isGiven(by)) throw invalid('A step of a sort takes either `field` or `by`.');
  if (isGiven(field)) {
    const value = valueAt(field);
    return json(
      isDefinedSo(searchedBy(scoped), field, ({ type }) => type === 'DATE')
        ? sql`extract(epoch FROM trk_instant(${value} #>> '{}'))`
        : sql`CASE WHEN jsonb_typeof(${value}) = 'string' THEN to_jsonb(lower(${value} #>> '{}')) ELSE ${value} END`,
    );
  }
  // An item that is placed several times counts by the placement that comes first.
  const ofPlacement = (value: Sql): Sql => {
    const placed = placementConditions(scoped, probes);
    if (!placed) throw invalid(`Sorting by ${by} needs a \`collection\`.`);
    // OFFSET 0 keeps the planner from seeking the least value by walking the whole collection in that order.
    return subject === 'placements'
      ? value
      : sql`(SELECT min(value) FROM (SELECT ${value} AS value FROM placement p WHERE p.item = i.key AND ${placed} OFFSET 0) AS own)`;
  };
  switch (by as SortKey) {
    case 'CREATED_AT':
      return time(sql`i.created_at`);
    case 'UPDATED_AT':
      return time(sql`i.updated_at`);
    case 'LAST_ACTIVITY':
      return time(subject === 'items' ? sql`i.updated_at` : sql`greatest(i.updated_at, p.updated_at)`);
    case 'LINK_COUNT':
      return whole(sql`(SELECT count(*) FROM (${linksAt(graph, sql`i.key`)}) AS links)`);
    case 'DISTANCE':
      return real(ofPlacement(distanceFrom(centreOf(query))));
    case 'Z_INDEX':
      return whole(ofPlacement(sql`p.z_index`));
    case 'RELEVANCE':
      if (!isGiven(query.text)) throw invalid('Sorting by RELEVANCE needs a `text`.');
      return real(sql`ts_rank(i.words, ${textQuery(query.text)}, 33)::float8`);
  }
}

/** The field that an order starts with, if `indexed_value.number` puts the items that have it in that same order. */
export function leadingField(scoped: ScopedQuery): string | undefined {
  const [{ field, nulls } = {}] = orderOf(scoped);
  const searched = searchedBy(scoped);
  if (!isGiven(field) || nulls === 'FIRST') return undefined;
  const isIndexed = (wanted: string): boolean =>
    isDefinedSo(searched, field, ({ type, indexed }) => indexed && type === wanted);
  const isNumber = isIndexed('NUMBER');
  if (!isNumber && !isIndexed('DATE')) return undefined;
  // A file may hold a number for a date, or the reverse, and the index cannot tell the two apart.
  const fits = ({ fields: { [field]: value } }: Item): boolean =>
    !isGiven(value) || (typeof value === 'number') === isNumber;
  return searched.kinds?.every((kind) => scoped.graph.indexed(kind).every(fits)) ? field : undefined;
}
