import { valueFromASTUntyped } from 'graphql';
import { invalid } from '../../model/errors.js';
import { isJsonObject, type Json, type JsonObject } from '../../model/json.js';
import { builder } from '../builder.js';

builder.scalarType('JSON', {
  description: 'Any JSON value.',
  serialize: (value) => value,
  parseValue: (value) => value as Json,
});

function objectFrom(value: unknown): JsonObject {
  if (!isJsonObject(value)) throw invalid(`An object was expected, not ${JSON.stringify(value)}.`);
  return value;
}

builder.scalarType('JSONObject', {
  description: 'A JSON object. The order of its keys is not kept.',
  serialize: (value) => value,
  parseValue: objectFrom,
  parseLiteral: (literal, variables) => objectFrom(valueFromASTUntyped(literal, variables)),
});

const INSTANT = /^([1-9]\d{3}-\d\d-(\d\d))T\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d:\d\d)$/;

builder.scalarType('DateTime', {
  description: 'An instant in ISO 8601, with its zone: `2026-03-31T14:00:00Z`.',
  serialize: (value) => new Date(value).toISOString(),
  parseValue(value) {
    const text = value instanceof Date ? value.toISOString() : value;
    const [written = '', day = '', dayOfMonth] = (typeof text === 'string' && INSTANT.exec(text)) || [];
    const instant = new Date(written);
    // Date would take 31 February for a day in March.
    if (instant.getUTCFullYear() <= 9999 && new Date(day).getUTCDate() === Number(dayOfMonth)) return instant;
    throw invalid(`A time such as "2026-03-31T14:00:00Z" was expected, not ${JSON.stringify(value)}.`);
  },
});
