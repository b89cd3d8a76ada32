import { definitionIn, type FieldDefinition, type Operator } from '../collections/definitions.js';
import { isDate } from '../collections/values.js';
import { invalid } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { checkStorable, isJsonList, type Json } from '../model/json.js';
import { INDEXED_LENGTH } from './indexes.js';
import { Prisma } from './prisma/client.js';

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

function any(conditions: readonly Sql[]): Sql {
  return conditions.length === 0 ? sql`false` : sql`(${join(conditions, ' OR ')})`;
}

/** That a row of a versioned table belongs to a graph. */
export function holdsIn({ project, revision }: Graph, table: string): Sql {
  const row = raw(table);
  return sql`${row}.project_id = ${project.id} AND ${row}.since <= ${revision} AND ${row}.until > ${revision}`;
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
      typeof field === 'string' && comparison(searched, field, filter),
      and && all(and.map(compile)),
      or && any(or.map(compile)),
      not && sql`${any(not.map(compile))} IS NOT TRUE`,
    ]);
  };
  return compile(root);
}

const SIGNS: Partial<Record<Operator, string>> = {
  EQUALS: '=',
  LESS_THAN: '<',
  AT_MOST: '<=',
  GREATER_THAN: '>',
  AT_LEAST: '>=',
};

function comparison(
  searched: Searched,
  field: string,
  { operator: given, value = null, caseSensitive }: FieldFilter,
): Sql {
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
  const quantityOf = (operand: Json): Sql | undefined =>
    typeof operand === 'number'
      ? sql`${operand}::float8`
      : isDate(operand)
        ? sql`extract(epoch FROM trk_instant(${operand}))::float8`
        : undefined;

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
  const narrowing = (sign: string, operands: readonly Json[]): Sql | false => {
    const tests = operands.flatMap((operand) => {
      const quantity = quantityOf(operand);
      if (quantity) return sql`v.number ${raw(sign)} ${quantity}`;
      if (sign !== '=' || typeof operand === 'object') return [];
      return sql`v.text = left(lower(${String(operand)}::text), ${raw(String(INDEXED_LENGTH))})`;
    });
    return (
      tests.length === operands.length &&
      isDefinedSo(searched, field, ({ indexed }) => indexed) &&
      sql`i.key IN (SELECT v.key FROM indexed_value v WHERE ${holdsIn(searched.graph, 'v')} AND v.field = ${field} AND ${any(tests)})`
    );
  };

  const sign = SIGNS[operator];
  if (sign) return all([narrowing(sign, [value]), compare(found, sign, value)]);
  if (operator === 'NOT_EQUALS')
    return sql`(${found} IS NOT NULL AND (${compare(found, '=', value)}) IS NOT TRUE)`;
  if (operator === 'IN') {
    if (!isJsonList(value)) throw invalid(`IN needs a list of values for ${field}.`);
    return all([narrowing('=', value), any(value.map((each) => compare(found, '=', each)))]);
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
