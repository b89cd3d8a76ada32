import { isDate } from '../features/collections/values.js';
import { invalid } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { checkStorable, isJsonList, type Json } from '../model/json.js';
import { definitionIn, type FieldDefinition, type Operator } from '../model/type-definitions.js';
import { INDEXED_LENGTH } from './indexes.js';
import { inherits } from './inheritance.js';
import { Prisma } from './prisma/client.js';
import { TABLES } from './tables.js';

const { sql, raw, join } = Prisma;
type Sql = Prisma.Sql;

const MAX_CONDITIONS = 500;

export interface FieldFilter {
  readonly field?: string | null;
  readonly operator?: Operator | null;
  readonly value?: Json;
  readonly caseSensitive?: boolean | null;
  readonly and?: FieldFilter[] | null;
  readonly or?: FieldFilter[] | null;
  readonly not?: FieldFilter[] | null;
}

export interface Searched {
  readonly graph: Graph;
  readonly kinds: readonly string[] | undefined;
}

export function all(conditions: readonly (Sql | false | null | undefined)[]): Sql {
  const given = conditions.filter((each) => !!each);
  return given.length === 0 ? sql`true` : sql`(${join(given, ' AND ')})`;
}

export function any(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`false` : sql`(${join(conditions, ' OR ')})`;
}

/** The names that statements give to rows, with the table of each that the view of a branch may inherit. */
const ALIASES = {
  i: TABLES.items,
  c: TABLES.items,
  m: TABLES.items,
  l: TABLES.links,
  p: undefined,
  v: undefined,
  sorted: undefined,
};
type Alias = keyof typeof ALIASES;

function orInherited({ project, revision }: Graph, alias: Alias, own: Sql): Sql {
  const table = ALIASES[alias];
  const inherited = table && revision > 0 ? inherits(project, table, alias) : undefined;
  return inherited === undefined ? own : sql`(${own} OR ${raw(inherited)})`;
}

/** That a row of a versioned table belongs to a graph. */
export function holdsIn(graph: Graph, alias: Alias): Sql {
  const [{ project, revision }, row] = [graph, raw(alias)];
  const own = sql`${row}.project_id = ${project.id} AND ${row}.since <= ${revision} AND ${row}.until > ${revision}`;
  return orInherited(graph, alias, own);
}

/**
 * The same, for a look-up that is made once for each row of something else. The project is hidden from the planner:
 * it would take one that its statistics have not seen for empty, and read the whole of it at each look-up.
 * So is the revision, behind `+ 0`, since the indexes of revisions are never the way to one row.
 */
export function probes(graph: Graph, alias: Alias): Sql {
  const [{ project, revision }, row] = [graph, raw(alias)];
  const own = sql`${row}.project_id = (SELECT ${project.id}::int) AND ${row}.since + 0 <= ${revision} AND ${row}.until + 0 > ${revision}`;
  return orInherited(graph, alias, own);
}

/** A value of the item `i` as JSON, or SQL's null. */
export function valueAt(path: string): Sql {
  checkStorable('The name of a field', path);
  if (['title', 'status', 'key', 'kind'].includes(path)) return sql`to_jsonb(i.${raw(path)})`;
  return sql`nullif(i.fields #> ${path.split('.')}::text[], 'null')`;
}

/** Whether every type that a query looks at defines a field in some way. */
export function isDefinedSo(
  { graph, kinds }: Searched,
  name: string,
  test: (field: FieldDefinition) => boolean | undefined,
): boolean {
  return !!kinds?.every((kind) => {
    const type = graph.item(`item_type:${kind}`);
    return (
      type &&
      !type.conformance &&
      definitionIn(type).fields.some((field) => field.name === name && test(field))
    );
  });
}

/** A filter as a condition on the item `i`. A comparison with a value that is missing, or of another sort, fails. */
export function filterSql(searched: Searched, root: FieldFilter): Sql {
  let size = 0;
  const compile = (filter: FieldFilter): Sql => {
    const { field, operator, value, and, or, not } = filter;
    size += operator === 'IN' && isJsonList(value) ? value.length + 1 : 1;
    if (size > MAX_CONDITIONS) throw invalid(`A filter may have ${MAX_CONDITIONS} conditions at most.`);
    if (typeof field !== 'string' && (operator ?? value ?? null) !== null)
      throw invalid('A comparison needs a `field`.');
    return all([
      typeof field === 'string' && conditionSql(field, filter),
      and && all(and.map(compile)),
      or && any(or.map(compile)),
      not && sql`${any(not.map(compile))} IS NOT TRUE`,
    ]);
  };
  const exact = compile(root);
  return all([...candidates(searched, root).map((keys) => sql`i.key IN (${keys})`), exact]);
}

/**
 * Selections of keys from the index of fields, each of which has all the items that pass a filter. They stand
 * outside the filter itself, since Postgres cannot start from a subquery that lies under an OR.
 */
function candidates(searched: Searched, filter: FieldFilter): Sql[] {
  const { field, and, or } = filter;
  const own =
    typeof field === 'string' && isDefinedSo(searched, field, ({ indexed }) => indexed) && indexTest(filter);
  const branches = (or ?? []).flatMap((each) => candidates(searched, each).slice(0, 1));
  return [
    own &&
      sql`SELECT v.key FROM indexed_value v WHERE ${holdsIn(searched.graph, 'v')} AND v.field = ${field} AND ${own}`,
    ...(and ?? []).flatMap((each) => candidates(searched, each)),
    branches.length > 0 && branches.length === or?.length && join(branches, ' UNION ALL '),
  ].filter((each) => !!each);
}

/** What the entry `v` of any value that passes a comparison is like, if that narrows anything. */
function indexTest({ operator: given, value = null, caseSensitive }: FieldFilter): Sql | undefined {
  const operator = given ?? 'EQUALS';
  const entryFor = (operand: string | number | boolean): Sql =>
    sql`left(lower(${String(operand)}::text), ${raw(String(INDEXED_LENGTH))})`;
  const test = (sign: string, operand: Json): Sql | undefined => {
    const quantity = quantityOf(operand);
    if (quantity && sign === '=') return sql`v.number = ${quantity}`;
    // The statistics of this column mix all fields, so that any early date looks common. A second end that the
    // planner cannot see makes it take the range for a narrow one.
    const otherEnd = sign.startsWith('<')
      ? sql`>= (SELECT '-Infinity'::float8)`
      : sql`<= (SELECT 'Infinity'::float8)`;
    if (quantity) return sql`v.number ${raw(sign)} ${quantity} AND v.number ${otherEnd}`;
    if (typeof operand === 'object' || (sign !== '=' && caseSensitive)) return undefined;
    // Texts that differ may be cut to the same entry, so a range takes in its end.
    return sql`v.text ${raw(sign.length === 1 && sign !== '=' ? `${sign}=` : sign)} ${entryFor(operand)}`;
  };
  const sign = SIGNS[operator];
  if (sign) return test(sign, value);
  if (operator === 'EXISTS') return value === false ? undefined : sql`true`;
  if (operator === 'STARTS_WITH' && typeof value === 'string' && !caseSensitive)
    return sql`starts_with(v.text, ${entryFor(value)})`;
  if (operator !== 'IN' || !isJsonList(value)) return undefined;
  const tests = value.flatMap((each) => test('=', each) ?? []);
  return tests.length === value.length ? any(tests) : undefined;
}

function quantityOf(operand: Json): Sql | undefined {
  if (typeof operand === 'number') return sql`${operand}::float8`;
  return isDate(operand) ? sql`extract(epoch FROM trk_instant(${operand}))::float8` : undefined;
}

const SIGNS: Partial<Record<Operator, string>> = {
  EQUALS: '=',
  LESS_THAN: '<',
  AT_MOST: '<=',
  GREATER_THAN: '>',
  AT_LEAST: '>=',
};

function conditionSql(field: string, { operator: given, value = null, caseSensitive }: FieldFilter): Sql {
  const operator = given ?? 'EQUALS';
  const found = valueAt(field);
  if (operator === 'EXISTS') return value === false ? sql`${found} IS NULL` : sql`${found} IS NOT NULL`;
  if (value === null)
    throw invalid(
      `The comparison of ${field} needs a value. To find items without one, use EXISTS with false.`,
    );
  checkStorable(`The value to compare ${field} with`, value);
  const folded = (text: Sql): Sql => (caseSensitive ? text : sql`lower(${text})`);
  const textIn = (json: Sql): Sql =>
    sql`CASE WHEN jsonb_typeof(${json}) = 'string' THEN ${folded(sql`${json} #>> '{}'`)} END`;

  const compare = (json: Sql, sign: string, operand: Json): Sql => {
    const quantity = quantityOf(operand);
    if (typeof operand === 'number')
      return sql`CASE WHEN jsonb_typeof(${json}) = 'number' THEN (${json})::float8 END ${raw(sign)} ${quantity}`;
    if (quantity)
      return sql`extract(epoch FROM trk_instant(${json} #>> '{}'))::float8 ${raw(sign)} ${quantity}`;
    if (typeof operand === 'string')
      return sql`(${textIn(json)}) COLLATE "C" ${raw(sign)} ${folded(sql`${operand}::text`)}`;
    if (sign !== '=')
      throw invalid(`${operator} compares numbers, dates and texts, not ${JSON.stringify(operand)}.`);
    return sql`${json} = ${JSON.stringify(operand)}::jsonb`;
  };

  const sign = SIGNS[operator];
  if (sign) return compare(found, sign, value);
  if (operator === 'NOT_EQUALS')
    return sql`(${found} IS NOT NULL AND (${compare(found, '=', value)}) IS NOT TRUE)`;
  if (operator === 'IN') {
    if (!isJsonList(value)) throw invalid(`IN needs a list of values for ${field}.`);
    return any(value.map((each) => compare(found, '=', each)));
  }
  const part = typeof value === 'string' ? folded(sql`${value}::text`) : undefined;
  if (operator === 'CONTAINS') {
    const members = sql`jsonb_array_elements(CASE WHEN jsonb_typeof(${found}) = 'array' THEN ${found} END)`;
    const inList = sql`EXISTS (SELECT FROM ${members} AS member WHERE ${compare(sql`member`, '=', value)})`;
    return part ? any([sql`strpos(${textIn(found)}, ${part}) > 0`, inList]) : inList;
  }
  if (!part) throw invalid(`${operator} needs a text for ${field}.`);
  return operator === 'STARTS_WITH'
    ? sql`starts_with(${textIn(found)}, ${part})`
    : sql`right(${textIn(found)}, length(${part})) = ${part}`;
}
