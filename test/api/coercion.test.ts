import fc from 'fast-check';
import {
  coerceInputValue,
  getNullableType,
  isInputObjectType,
  isListType,
  isRequiredInputField,
} from 'graphql';
import { coerceInPlace } from '../../src/api/execution/coercion.js';
import { schema } from '../../src/api/schema/index.js';

test('every input type is coerced as graphql-js does it, or refused where that refuses', () => {
  const leaves = { String: 'a', ID: 1, Int: 1, Float: 0.5, Boolean: true, DateTime: '2026-01-01T00:00:00Z' };
  const valuesOf = (type, depth) => {
    const bare = getNullableType(type);
    const odd = fc.constantFrom(null, undefined, 'a', 1.5, [], {}, { unknown: 1 });
    if (depth === 5) return odd;
    const right = isListType(bare)
      ? fc.oneof(
          fc.array(valuesOf(bare.ofType, depth + 1), { maxLength: 2 }),
          valuesOf(bare.ofType, depth + 1),
        )
      : isInputObjectType(bare)
        ? fc.record(
            mapFields(bare, (field) => valuesOf(field.type, depth + 1)),
            {
              requiredKeys: Object.values(bare.getFields())
                .filter(isRequiredInputField)
                .map(({ name }) => name),
            },
          )
        : fc.constant(leaves[bare.name] ?? bare.getValues?.()[0].name ?? { a: [1] });
    return fc.oneof({ weight: 30, arbitrary: right }, odd);
  };
  const mapFields = (type, make) =>
    Object.fromEntries(Object.values(type.getFields()).map((field) => [field.name, make(field)]));
  const outcome = (work) => {
    try {
      return { value: work() };
    } catch {
      return 'refused';
    }
  };
  const outcomes = Object.values(schema.getTypeMap())
    .filter(isInputObjectType)
    .flatMap((type) =>
      fc.sample(valuesOf(type, 0), { seed: 3, numRuns: 40 }).map((value) => {
        const expected = outcome(() => coerceInputValue(value, type));
        expect([type.name, value, outcome(() => coerceInPlace(value, type))]).toEqual([
          type.name,
          value,
          expected,
        ]);
        return expected === 'refused';
      }),
    );
  expect(new Set(outcomes).size).toBe(2);
});
