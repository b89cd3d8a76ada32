// Queries on items and placements. Postgres picks and orders the rows; the graph in memory supplies what they name.
// Raw SQL: filters on JSON fields, text and geometry are beyond Prisma.
import { fromEach } from '../core/incremental-cache.js';
import { levelsOf, type Scoped } from '../features/collections/nesting.js';
import { COLLECTION_LIMITS } from '../model/collection-limits.js';
import { invalid, TrkError } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { checkStorable } from '../model/json.js';
import { linkTypeNamed } from '../model/link.js';
import type { Rectangle, Visibility } from '../model/placement.js';
import { collectionNamed, itemNamed, kindIn } from '../model/references.js';
import { parsed, rectangle } from '../model/type-definitions.js';
import { all, any, filterSql, holdsIn, probes, type FieldFilter, type Searched } from './field-filters.js';
import { collectionsBelow } from './nesting.js';
import { Prisma } from './prisma/client.js';
import { hasWords, textQuery } from './search.js';
import type { Store } from './store.js';

const { sql, raw, empty } = Prisma;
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
  readonly framework?: boolean | null;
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

export interface ScopedQuery {
  readonly graph: Graph;
  readonly subject: Subject;
  readonly query: ItemQuery;
  /** The keys of the collections that its scope takes in. Absent when it names no collection. */
  readonly collections?: readonly string[];
  /** What else has to hold of the item `i`. */
  readonly condition?: Sql;
}

export const isGiven = <T>(value: T | null | undefined): value is T => value !== null && value !== undefined;

export async function itemQuestion(
  store: Store,
  graph: Graph,
  subject: Subject,
  query: ItemQuery,
): Promise<ScopedQuery> {
  if (!isGiven(query.collection)) return { graph, subject, query };
  const { key } = collectionNamed(graph, query.collection);
  const levels = levelsOf(query, 'DIRECT_ONLY');
  const below = levels > 0 ? await collectionsBelow(store, graph, key, levels - 1) : [];
  return { graph, subject, query, collections: [key, ...below] };
}

function boxOf({ x, y, width, height }: Rectangle): Sql {
  return sql`box(point(${x}::float8, ${y}::float8), point(${x + width}::float8, ${y + height}::float8))`;
}

export function centreOf({ near, bounds }: ItemQuery): Point {
  const centre = near ?? (bounds && { x: bounds.x + bounds.width / 2, y: bounds.y + bounds.height / 2 });
  if (!centre) throw invalid('A distance needs `near`, or `bounds` to measure from the middle of.');
  return near ? parsed('near', rectangle, { ...near, width: 0, height: 0 }) : centre;
}

/** From the middle of the placement `p`. */
export function distanceFrom({ x, y }: Point): Sql {
  return sql`(p.centre <-> point(${x}::float8, ${y}::float8))`;
}

/** The conditions on the placement `p`. Undefined when the query does not speak of placements. */
export function placementConditions(
  { graph, query, collections }: ScopedQuery,
  holds = holdsIn,
): Sql | undefined {
  const { bounds, zoom, radius, tags, visibility } = query;
  if (!collections) {
    if ([bounds, zoom, radius, tags, visibility, query.near, query.scope, query.maxDepth].some(isGiven))
      throw invalid(
        'A scope, a place, tags and visibility are those within a collection, so give `collection` too.',
      );
    return undefined;
  }
  checkStorable('A tag', tags);
  if (isGiven(zoom) && zoom <= 0) throw invalid('`zoom` must be above 0.');
  if (isGiven(radius) && (radius < 0 || radius > COLLECTION_LIMITS.coordinate))
    throw invalid(`\`radius\` must be from 0 to ${COLLECTION_LIMITS.coordinate}.`);
  const around = ({ x, y }: Point, reach: number): Sql =>
    sql`p.area && ${boxOf({ x: x - reach, y: y - reach, width: 2 * reach, height: 2 * reach })} AND ${distanceFrom({ x, y })} <= ${reach}::float8`;
  const displays = (part: object): Sql => sql`p.display @> ${JSON.stringify(part)}::jsonb`;
  return all([
    holds(graph, 'p'),
    // Only for one collection, named as such, does the planner see that the index is in the order of drawing.
    collections.length === 1
      ? sql`p.collection = ${collections[0]}`
      : sql`p.collection = ANY (${collections}::text[])`,
    bounds &&
      sql`p.area ${raw(query.includePartiallyVisible === false ? '<@' : '&&')} ${boxOf(parsed('bounds', rectangle, bounds))}`,
    isGiven(radius) && around(centreOf(query), radius),
    isGiven(zoom) &&
      sql`(greatest(p.width, p.height) = 0 OR greatest(p.width, p.height) >= ${Math.min(1 / zoom, Number.MAX_VALUE)}::float8)`,
    !!tags?.length && displays({ tags }),
    visibility &&
      any(
        visibility.map((each) =>
          each === 'NORMAL'
            ? sql`coalesce(p.display ->> 'visibility', 'NORMAL') = 'NORMAL'`
            : displays({ visibility: each }),
        ),
      ),
  ]);
}

/** Selects the key at the other end of each link to or from a key. */
export function linksAt(graph: Graph, key: Sql, types?: readonly string[]): Sql {
  const isWanted = all([probes(graph, 'l'), types && sql`l.type = ANY (${types}::text[])`]);
  return sql`
    SELECT l.to_key FROM link l WHERE l.from_key = ${key} AND ${isWanted}
    UNION ALL SELECT l.from_key FROM link l WHERE l.to_key = ${key} AND ${isWanted}`;
}

/** A key starts with its kind and a colon, so the primary key serves as the index of kinds. */
function isOfKind(kind: string): Sql {
  return sql`(i.key >= ${`${kind}:`} AND i.key < ${`${kind};`})`;
}

const frameworkKeys = fromEach(undefined, (_, { key, semantics }) => (semantics.framework ? key : []));

export function searchedBy({ graph, query }: ScopedQuery): Searched {
  return { graph, kinds: query.kinds?.map((kind) => kindIn(graph, kind)) };
}

/** FROM and WHERE, with the item as `i` and, for placements, the placement as `p`. */
export function source(scoped: ScopedQuery, joined: Sql = empty): Sql {
  const { graph, subject, query, condition } = scoped;
  const searched = searchedBy(scoped);
  const types = query.linkTypes?.map(linkTypeNamed);
  const placed = placementConditions(scoped);
  const within = (column: string, range: DateRange | null | undefined): Sql =>
    all([
      range?.from && sql`${raw(column)} >= ${range.from.toISOString()}::timestamptz`,
      range?.to && sql`${raw(column)} < ${range.to.toISOString()}::timestamptz`,
    ]);
  const conditions = all([
    holdsIn(graph, 'i'),
    condition,
    searched.kinds && any(searched.kinds.map(isOfKind)),
    query.where && filterSql(searched, query.where),
    isGiven(query.text) && hasWords(textQuery(query.text)),
    query.framework === false && sql`i.key <> ALL (${frameworkKeys(graph)}::text[])`,
    within('i.created_at', query.created),
    within('i.updated_at', query.updated),
    isGiven(query.linkedTo)
      ? sql`i.key IN (${linksAt(graph, sql`${itemNamed(graph, query.linkedTo).key}`, types)})`
      : types &&
        sql`i.key IN (SELECT unnest(ARRAY[l.from_key, l.to_key]) FROM link l WHERE ${holdsIn(graph, 'l')} AND l.type = ANY (${types}::text[]))`,
    placed && (subject === 'items' ? sql`i.key IN (SELECT p.item FROM placement p WHERE ${placed})` : placed),
  ]);
  return sql`FROM ${subject === 'items' ? sql`item i` : sql`placement p JOIN item i ON i.key = p.item`} ${joined} WHERE ${conditions}`;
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
export async function clusters(store: Store, scoped: ScopedQuery, cellSize: number): Promise<Cluster[]> {
  if (cellSize < 1 / COLLECTION_LIMITS.coordinate || cellSize > COLLECTION_LIMITS.coordinate)
    throw invalid(`\`cellSize\` must be above 0, and ${COLLECTION_LIMITS.coordinate} at most.`);
  const found = await store.prisma.$queryRaw<Cluster[]>(sql`
    SELECT count(*)::int AS count, avg(p.x + p.width / 2) AS "centreX", avg(p.y + p.height / 2) AS "centreY",
      min(p.x) AS x, min(p.y) AS y, max(p.x + p.width) - min(p.x) AS width, max(p.y + p.height) - min(p.y) AS height,
      (array_agg(p.id ORDER BY p.z_index DESC, p.id DESC))[1] AS top
    ${source(scoped)}
    GROUP BY floor((p.x + p.width / 2) / ${cellSize}::float8), floor((p.y + p.height / 2) / ${cellSize}::float8)
    ORDER BY 1 DESC, 2, 3 LIMIT ${MAX_CLUSTERS + 1}`);
  if (found.length <= MAX_CLUSTERS) return found;
  throw new TrkError(
    'CAPACITY_EXCEEDED',
    `That makes over ${MAX_CLUSTERS} clusters. Use a larger cell, or smaller bounds.`,
  );
}
