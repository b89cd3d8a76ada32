import {
  coerceInputValue,
  getNullableType,
  isInputObjectType,
  isListType,
  isNonNullType,
  type GraphQLInputObjectType,
  type GraphQLInputType,
} from 'graphql';
import { isJsonObject } from '../../model/json.js';
import { entryOf } from '../../model/lists.js';

/**
 * What `coerceInputValue` gives, but for the order of keys. A value that is right as it stands is not copied, which
 * for a sync is most of them. Any that is not plainly right is left to the library.
 */
export function coerceInPlace(value: unknown, type: GraphQLInputType): unknown {
  return coercerOf(type)(value);
}

type Coercer = (value: unknown) => unknown;

const coercers = new WeakMap<GraphQLInputType, Coercer>();

function coercerOf(declared: GraphQLInputType): Coercer {
  return entryOf(coercers, declared, (): Coercer => {
    const type = getNullableType(declared);
    const otherwise: Coercer = (value) => coerceInputValue(value, declared);
    if (isListType(type)) {
      let ofMember: Coercer | undefined;
      return (value) => {
        if (!Array.isArray(value)) return otherwise(value);
        const members = value.map((ofMember ??= coercerOf(type.ofType)));
        return members.every((member, at) => member === value[at]) ? (value as unknown) : members;
      };
    }
    if (!isInputObjectType(type))
      return (value) =>
        value === null || value === undefined ? otherwise(value) : (type.parseValue(value) as unknown);
    return type.isOneOf ? otherwise : objectCoercer(type, otherwise);
  });
}

function objectCoercer(type: GraphQLInputObjectType, otherwise: Coercer): Coercer {
  const fields = Object.values(type.getFields());
  const needed = fields.filter((field) => field.defaultValue !== undefined || isNonNullType(field.type));
  let byName: Map<string, Coercer> | undefined;
  return (value) => {
    if (!isJsonObject(value) || needed.some(({ name }) => value[name] === undefined)) return otherwise(value);
    byName ??= new Map(fields.map((field) => [field.name, coercerOf(field.type)]));
    const coerced: Record<string, unknown> = {};
    let isSame = true;
    for (const name in value) {
      const [given, coercer] = [value[name], byName.get(name)];
      if (!coercer) return otherwise(value);
      isSame = given !== undefined && (coerced[name] = coercer(given)) === given && isSame;
    }
    return isSame ? value : coerced;
  };
}
