import {
  coerceInputValue,
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
  type GraphQLInputField,
  type GraphQLInputType,
} from 'graphql';
import { isJsonObject } from '../../model/json.js';
import { entryOf } from '../../model/lists.js';

/** What `coerceInputValue` gives, but in plain objects, and several times sooner where a value is plainly right. All others are left to that. */
export function coerce(value: unknown, type: GraphQLInputType): unknown {
  return coercerOf(type)(value);
}

type Coercer = (value: unknown) => unknown;

const coercers = new WeakMap<GraphQLInputType, Coercer>();

function coercerOf(declared: GraphQLInputType): Coercer {
  return entryOf(coercers, declared, (): Coercer => {
    const type = getNullableType(declared);
    const otherwise: Coercer = (value) => coerceInputValue(value, declared);
    if (isListType(type))
      return (value) => (Array.isArray(value) ? value.map(coercerOf(type.ofType)) : otherwise(value));
    if (!isInputObjectType(type))
      return (value) =>
        value === null || value === undefined ? otherwise(value) : (type.parseValue(value) as unknown);
    if (type.isOneOf) return otherwise;
    const fields = Object.values(type.getFields());
    const names = new Set(fields.map(({ name }) => name));
    let ofFields: Coercer[] | undefined;
    return (value) => {
      if (!isJsonObject(value) || !Object.keys(value).every((name) => names.has(name)))
        return otherwise(value);
      const coerced: Record<string, unknown> = {};
      for (const [at, coercer] of (ofFields ??= fields.map((field) => coercerOf(field.type))).entries()) {
        const { name, defaultValue, type } = fields[at] as GraphQLInputField;
        if (value[name] !== undefined) coerced[name] = coercer(value[name]);
        else if (defaultValue !== undefined) coerced[name] = defaultValue;
        else if (isNonNullType(type)) return otherwise(value);
      }
      return coerced;
    };
  });
}
