// Queries on items and placements. Postgres picks and orders the rows; the graph in memory supplies what they name.
import { parsed, rectangle } from '../collections/definitions.js';
import { LIMITS } from '../collections/limits.js';
import { collectionNamed, descendantsOf, levelsOf, type Scoped } from '../collections/nesting.js';
import { invalid, TrkError } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { checkStorable, type Json } from '../model/json.js';
import { linkTypeNamed } from '../model/link.js';
import type { Rectangle, Visibility } from '../model/placement.js';
import { itemNamed, kindIn } from '../model/references.js';
import {
  all,
  filterSql,
  holdsIn,
  isDefinedSo,
  valueAt,
  type FieldFilter,
  type Searched,
} from './field-filters.js';
import { Prisma } from './prisma/client.js';
import { textQuery } from './search.js';
import type { Store } from './store.js';

const { sql, raw, join, empty } = Prisma;
type Sql = Prisma.Sql;

export type Point = Readonly<{ x: number; y: number }>;
export type SortKey =
  'CREATED_AT' | 'UPDATED_AT' | 'LAST_ACTIVITY' | 'RELEVANCE' | 'LINK_COUNT' | 'DISTANCE' | 'Z_INDEX';

export interface SortStep {
  readonly field?: string | null;
  readonly by?: SortKey | null;
  readonly descending?: boolean | null;
  readonly nulls?: 'FIRST' | 'LAST' | null;
}

export interface DateRange {
  readonly from?: Date | null;
  readonly to?: Date | null;
}

export interface ItemQuery extends Scoped {
  readonly collection?: string | null;
  readonly kinds?: string[] | null;
  readonly where?: FieldFilter | null;
  readonly text?: string | null;
  readonly created?: DateRange | null;
  readonly updated?: DateRange | null;
  readonly linkedTo?: string | null;
  readonly linkTypes?: string[] | null;
  readonly bounds?: Rectangle | null;
  readonly includePartiallyVisible?: boolean | null;
  readonly zoom?: number | null;
  readonly near?: Point | null;
  readonly radius?: number | null;
  readonly tags?: string[] | null;
  readonly visibility?: Visibility[] | null;
  readonly sort?: SortStep[] | null;
}

/** What a query gives one row for. */
export type Subject = 'items' | 'placements';

export interface Question {
  readonly graph: Graph;
  readonly subject: Subject;
  readonly query: ItemQuery;
  /** Only the items of these keys. */
  readonly keys?: readonly string[];
}

export interface Window {
  readonly limit: number;
  readonly offset: number;
  /** The `position` of the row to start after. */
  readonly after?: readonly Json[];
}

export interface Matches {
  readonly total: number;
  /** How many of them come after the cursor. */
  readonly remaining: number;
  /** A position is a row's value for each step of the order. The last is its item's key, or its placement's id. */
  readonly positions: readonly (readonly Json[])[];
}

const MAX_SORT_STEPS = 8;
const isGiven = <T>(value: T | null | undefined): value is T => value !== null && value !== undefined;

function boxOf({ x, y, width, height }: Rectangle): Sql {
  return sql`box(point(${x}::float8, ${y}::float8), point(${x + width}::float8, ${y + height}::float8))`;
}

function centreOf({ near, bounds }: ItemQuery): Point {
  const centre = near ?? (bounds && { x: bounds.x + bounds.width / 2, y: bounds.y + bounds.height / 2 });
  if (!centre) throw invalid('A distance needs `near`, or `bounds` to measure from the middle of.');
  return near ? parsed('near', rectangle, { ...near, width: 0, height: 0 }) : centre;
}

/** From the middle of the placement `p`. */
function distanceFrom({ x, y }: Point): Sql {
  return sql`(center(p.area) <-> point(${x}::float8, ${y}::float8))`;
}

/** The conditions on the placement `p`. Undefined when the query does not speak of placements. */
function placementConditions({ graph, query }: Question): Sql | undefined {
  const { collection, bounds, zoom, radius, tags, visibility } = query;
  if (!isGiven(collection)) {
    if ([bounds, zoom, radius, tags, visibility, query.near, query.scope, query.maxDepth].some(isGiven))
      throw invalid(
        'A scope, a place, tags and visibility are those within a collection, so give `collection` too.',
      );
    return undefined;
  }
  checkStorable('A tag', tags);
  if (isGiven(zoom) && zoom <= 0) throw invalid('`zoom` must be above 0.');
  if (isGiven(radius) && (radius < 0 || radius > LIMITS.coordinate))
    throw invalid(`\`radius\` must be from 0 to ${LIMITS.coordinate}.`);
  const { key } = collectionNamed(graph, collection);
  const keys = [key, ...descendantsOf(graph, key, levelsOf(query, 'DIRECT_ONLY')).map((each) => each.key)];
  const around = ({ x, y }: Point, reach: number): Sql =>
    sql`p.area && ${boxOf({ x: x - reach, y: y - reach, width: 2 * reach, height: 2 * reach })} AND ${distanceFrom({ x, y })} <= ${reach}::float8`;
  return all([
    holdsIn(graph, 'p'),
    sql`p.collection = ANY (${keys}::text[])`,
    bounds &&
      sql`p.area ${raw(query.includePartiallyVisible === false ? '<@' : '&&')} ${boxOf(parsed('bounds', rectangle, bounds))}`,
    isGiven(radius) && around(centreOf(query), radius),
    isGiven(zoom) &&
      sql`(greatest(p.width, p.height) = 0 OR greatest(p.width, p.height) >= ${Math.min(1 / zoom, Number.MAX_VALUE)}::float8)`,
    tags && sql`coalesce(p.display -> 'tags', '[]') @> ${JSON.stringify(tags)}::jsonb`,
    visibility && sql`coalesce(p.display ->> 'visibility', 'NORMAL') = ANY (${visibility}::text[])`,
  ]);
}

function linkedKeys(graph: Graph, written: string, types: readonly string[] | undefined): string[] {
  const { key } = itemNamed(graph, written);
  return [...graph.linksFrom(key), ...graph.linksTo(key)]
    .filter(({ type }) => types?.includes(type) ?? true)
    .map(({ from, to }) => (from === key ? to : from));
}

function searchedBy({ graph, query }: Question): Searched {
  return { graph, kinds: query.kinds?.map((kind) => kindIn(graph, kind)) };
}

/** FROM and WHERE, with the item as `i` and, for placements, the placement as `p`. */
function source(question: Question, joined: Sql = empty): Sql {
  const { graph, subject, query, keys } = question;
  const searched = searchedBy(question);
  const types = query.linkTypes?.map(linkTypeNamed);
  const placed = placementConditions(question);
  const within = (column: string, range: DateRange | null | undefined): Sql =>
    all([
      range?.from && sql`${raw(column)} >= ${range.from.toISOString()}::timestamptz`,
      range?.to && sql`${raw(column)} < ${range.to.toISOString()}::timestamptz`,
    ]);
  const conditions = all([
    holdsIn(graph, 'i'),
    keys && sql`i.key = ANY (${keys}::text[])`,
    searched.kinds && sql`i.kind = ANY (${searched.kinds}::text[])`,
    query.where && filterSql(searched, query.where),
    isGiven(query.text) && sql`i.words @@ ${textQuery(query.text)}`,
    within('i.created_at', query.created),
    within('i.updated_at', query.updated),
    isGiven(query.linkedTo)
      ? sql`i.key = ANY (${linkedKeys(graph, query.linkedTo, types)}::text[])`
      : types && sql`i.key IN (${linkEnds(graph, sql`l.type = ANY (${types}::text[])`)})`,
    placed && (subject === 'items' ? sql`i.key IN (SELECT p.item FROM placement p WHERE ${placed})` : placed),
  ]);
  return sql`FROM ${subject === 'items' ? sql`item i` : sql`placement p JOIN item i ON i.key = p.item`} ${joined} WHERE ${conditions}`;
}

function linkEnds(graph: Graph, condition: Sql = sql`true`): Sql {
  return sql`SELECT unnest(ARRAY[l.from_key, l.to_key]) AS key FROM link l WHERE ${holdsIn(graph, 'l')} AND ${condition}`;
}

function sortValue(question: Question, { field, by }: SortStep): Sql {
  const { subject, query } = question;
  const seconds = (time: Sql): Sql => sql`extract(epoch FROM ${time})`;
  if (isGiven(field) === isGiven(by)) throw invalid('A step of a sort takes either `field` or `by`.');
  if (isGiven(field)) {
    const value = valueAt(field);
    if (isDefinedSo(searchedBy(question), field, ({ type }) => type === 'DATE'))
      return seconds(sql`trk_instant(${value} #>> '{}')`);
    return sql`CASE WHEN jsonb_typeof(${value}) = 'string' THEN to_jsonb(lower(${value} #>> '{}')) ELSE ${value} END`;
  }
  // An item that is placed several times counts by the placement that comes first.
  const ofPlacement = (value: Sql): Sql => {
    const placed = placementConditions(question);
    if (!placed) throw invalid(`Sorting by ${by} needs a \`collection\`.`);
    return subject === 'placements'
      ? value
      : sql`(SELECT min(${value}) FROM placement p WHERE p.item = i.key AND ${placed})`;
  };
  switch (by as SortKey) {
    case 'CREATED_AT':
      return seconds(sql`i.created_at`);
    case 'UPDATED_AT':
      return seconds(sql`i.updated_at`);
    case 'LAST_ACTIVITY':
      return seconds(subject === 'items' ? sql`i.updated_at` : sql`greatest(i.updated_at, p.updated_at)`);
    case 'LINK_COUNT':
      return sql`coalesce(linked.count, 0)`;
    case 'DISTANCE':
      return ofPlacement(distanceFrom(centreOf(query)));
    case 'Z_INDEX':
      return ofPlacement(sql`p.z_index`);
    case 'RELEVANCE':
      if (!isGiven(query.text)) throw invalid('Sorting by RELEVANCE needs a `text`.');
      return sql`ts_rank(i.words, ${textQuery(query.text)}, 33)::float8`;
  }
}

/** The order asked for, or the one that the query suggests. */
export function orderOf({ subject, query: { sort, text, near } }: Question): readonly SortStep[] {
  if (sort?.length) return sort;
  if (near) return [{ by: 'DISTANCE' }];
  if (isGiven(text)) return [{ by: 'RELEVANCE', descending: true }];
  return subject === 'placements' ? [{ by: 'Z_INDEX' }] : [];
}

export function matchesSql(question: Question, { limit, offset, after }: Window): Sql {
  const steps = orderOf(question);
  if (steps.length > MAX_SORT_STEPS) throw invalid(`A sort may have ${MAX_SORT_STEPS} steps at most.`);
  const column = (at: number): Sql => raw(`k${at}`);
  const values = steps.map((step, at) => sql`to_jsonb(${sortValue(question, step)}) AS ${column(at)}`);
  const id = question.subject === 'items' ? sql`i.key AS id` : sql`p.id`;
  const counts = steps.some(({ by }) => by === 'LINK_COUNT')
    ? sql`LEFT JOIN (SELECT key, count(*) FROM (${linkEnds(question.graph)}) AS ends GROUP BY key) AS linked ON linked.key = i.key`
    : empty;
  const order = steps.map(
    ({ descending, nulls }, at) =>
      sql`${column(at)} ${raw(descending ? 'DESC' : 'ASC')} NULLS ${raw(nulls === 'FIRST' ? 'FIRST' : 'LAST')}`,
  );
  const beyond = !after
    ? sql`true`
    : steps.reduceRight(
        (rest, { descending, nulls }, at) => {
          const [found, mark = null] = [column(at), after[at]];
          if (mark === null)
            return nulls === 'FIRST'
              ? sql`(${found} IS NOT NULL OR ${rest})`
              : sql`(${found} IS NULL AND ${rest})`;
          const json = sql`${JSON.stringify(mark)}::jsonb`;
          const later = sql`${found} ${raw(descending ? '<' : '>')} ${json} OR (${found} = ${json} AND ${rest})`;
          return nulls === 'FIRST' ? sql`(${later})` : sql`(${later} OR ${found} IS NULL)`;
        },
        sql`id > ${after.at(-1)}::text`,
      );
  return sql`
    WITH matched AS MATERIALIZED (SELECT ${join([...values, id])} ${source(question, counts)})
    SELECT count(*)::int AS total, (count(*) FILTER (WHERE ${beyond}))::int AS remaining,
      to_jsonb(ARRAY(
        SELECT jsonb_build_array(${join([...steps.map((_, at) => column(at)), sql`id`])}) FROM matched WHERE ${beyond}
        ORDER BY ${join([...order, sql`id`])} LIMIT ${limit} OFFSET ${offset}
      )) AS positions
    FROM matched`;
}

export async function matches(store: Store, question: Question, window: Window): Promise<Matches> {
  const [found] = await store.prisma.$queryRaw<Matches[]>(matchesSql(question, window));
  return found as Matches;
}

export interface Cluster extends Rectangle {
  readonly count: number;
  readonly centreX: number;
  readonly centreY: number;
  /** The id of the placement on top. */
  readonly top: string;
}

const MAX_CLUSTERS = 1000;

/** Groups placements by the square of a grid in which their middles lie. Largest first. */
export async function clusters(store: Store, question: Question, cellSize: number): Promise<Cluster[]> {
  if (cellSize < 1 / LIMITS.coordinate || cellSize > LIMITS.coordinate)
    throw invalid(`\`cellSize\` must be above 0, and ${LIMITS.coordinate} at most.`);
  const found = await store.prisma.$queryRaw<Cluster[]>(sql`
    SELECT count(*)::int AS count, avg(p.x + p.width / 2) AS "centreX", avg(p.y + p.height / 2) AS "centreY",
      min(p.x) AS x, min(p.y) AS y, max(p.x + p.width) - min(p.x) AS width, max(p.y + p.height) - min(p.y) AS height,
      (array_agg(p.id ORDER BY p.z_index DESC, p.id DESC))[1] AS top
    ${source(question)}
    GROUP BY floor((p.x + p.width / 2) / ${cellSize}::float8), floor((p.y + p.height / 2) / ${cellSize}::float8)
    ORDER BY 1 DESC, 2, 3 LIMIT ${MAX_CLUSTERS + 1}`);
  if (found.length <= MAX_CLUSTERS) return found;
  throw new TrkError(
    'CAPACITY_EXCEEDED',
    `That makes over ${MAX_CLUSTERS} clusters. Use a larger cell, or smaller bounds.`,
  );
}
