import type { Item } from '../../model/item.js';
import { isJsonList, isJsonObject, sameJson, type Json } from '../../model/json.js';
import { compareText } from '../../model/lists.js';
import type { Condition } from '../../model/type-definitions.js';
import { own } from '../../model/typed-values.js';
import { isDate, isMissing } from './values.js';

/** An item's own `title`, `status`, `key` or `kind`, or else a field. Dots lead into objects. */
export function valueAt(item: Item, path: string): Json | undefined {
  if (path === 'title' || path === 'status' || path === 'key' || path === 'kind')
    return item[path] ?? undefined;
  return path
    .split('.')
    .reduce<Json | undefined>(
      (value, name) => (isJsonObject(value) ? own(value, name) : undefined),
      item.fields,
    );
}

export function operandOf(item: Item, { value, otherField }: Condition): Json | undefined {
  return otherField === undefined ? value : valueAt(item, otherField);
}

/** Undefined when a value to compare is missing: whether it may be is for `required` to say. */
export function holds(item: Item, condition: Condition): boolean | undefined {
  const [a, b] = [valueAt(item, condition.field), operandOf(item, condition)];
  const { operator } = condition;
  if (operator === 'EXISTS') return isMissing(a) === (b === false);
  if (a === undefined || b === undefined) return undefined;
  const texts = typeof a === 'string' && typeof b === 'string';
  const order =
    isDate(a) && isDate(b)
      ? Date.parse(a as string) - Date.parse(b as string)
      : texts
        ? compareText(a, b)
        : typeof a === 'number' && typeof b === 'number'
          ? a - b
          : NaN;
  const equal = order === 0 || sameJson(a, b);
  return {
    EQUALS: equal,
    NOT_EQUALS: !equal,
    LESS_THAN: order < 0,
    AT_MOST: order <= 0,
    GREATER_THAN: order > 0,
    AT_LEAST: order >= 0,
    IN: isJsonList(b) && b.some((each) => sameJson(a, each)),
    CONTAINS: texts ? a.includes(b) : isJsonList(a) && a.some((each) => sameJson(each, b)),
    STARTS_WITH: texts && a.startsWith(b),
    ENDS_WITH: texts && a.endsWith(b),
  }[operator];
}
