// The values of an item's fields, as its type defines them.
import type { Graph } from './graph.js';
import { isJsonList, isJsonObject, type Json, type JsonObject } from './json.js';
import type { Kind } from './kinds.js';
import { definitionIn, type FieldDefinition } from './type-definitions.js';

export function own(fields: JsonObject, name: string): Json | undefined {
  return Object.hasOwn(fields, name) ? (fields[name] ?? undefined) : undefined;
}

/** Changes each value that a definition speaks of. Those of other names stay as they are. */
export function mapFields(
  fields: JsonObject,
  definitions: readonly FieldDefinition[],
  change: (value: Json | undefined, field: FieldDefinition) => Json | undefined,
): JsonObject {
  const changed = definitions.flatMap((field): [string, Json][] => {
    const value = change(own(fields, field.name ?? ''), field);
    return value === undefined ? [] : [[field.name ?? '', value]];
  });
  return { ...fields, ...Object.fromEntries(changed) };
}

export function withDefaults(fields: JsonObject, definitions: readonly FieldDefinition[]): JsonObject {
  const filled = (value: Json | undefined, field: FieldDefinition): Json | undefined => {
    const { of, fields: inner } = field;
    const found = value ?? field.default;
    if (of && isJsonList(found)) return found.map((member) => filled(member, of) ?? null);
    return inner && isJsonObject(found) ? withDefaults(found, inner) : found;
  };
  return mapFields(fields, definitions, filled);
}

/** Gives values their fields' types where nothing is lost by it, as from `"3"` to `3`. The rest stay as they are. */
export function converted(fields: JsonObject, definitions: readonly FieldDefinition[]): JsonObject {
  return mapFields(fields, definitions, (value, field) =>
    value === undefined ? value : convertedValue(value, field),
  );
}

export function convertedValue(
  value: Json,
  { type, of, fields }: Pick<FieldDefinition, 'type' | 'of' | 'fields'>,
): Json {
  if (value === null) return value;
  if (type === 'LIST')
    return (isJsonList(value) ? value : [value]).map((each) => (of ? convertedValue(each, of) : each));
  if (typeof value === 'object') return fields && isJsonObject(value) ? converted(value, fields) : value;
  if (type === 'TEXT' || type === 'STYLED_TEXT' || type === 'REFERENCE') return String(value);
  if (typeof value !== 'string') return value;
  if (type === 'BOOLEAN' && /^(true|false)$/i.test(value)) return value.toLowerCase() === 'true';
  const isExact = /^-?(0|[1-9]\d*)(\.\d+)?$/.test(value) && value.replace(/\D/g, '').length <= 15;
  return type === 'NUMBER' && isExact ? Number(value) : value;
}

export function typedFromText(graph: Graph, kind: Kind, fields: JsonObject): JsonObject {
  const type = graph.item(`item_type:${kind}`);
  return type ? converted(fields, definitionIn(type).fields) : fields;
}
