// A type is an item whose fields are its definition, and a collection is one whose fields hold its settings.
import { z } from 'zod';
import { COLLECTION_LIMITS } from './collection-limits.js';
import { violation, type Violation } from './conformance.js';
import { invalid, TrkError, type ErrorCode } from './errors.js';
import { SEVERITIES } from './finding.js';
import type { Graph } from './graph.js';
import { textField, type Item } from './item.js';
import type { Json, JsonObject } from './json.js';
import { itemNameOf } from './keys.js';
import { isStructure, type Kind } from './kinds.js';
import { entryOf, listed } from './lists.js';

export const BINARY_TYPES = ['IMAGE', 'PDF', 'AUDIO', 'VIDEO', 'ICON', 'FILE', 'EXTENSION'] as const;
const TEXT_TYPES = ['TEXT', 'STYLED_TEXT', 'SCRIPT'] as const;
const SCALAR_TYPES = [...TEXT_TYPES, 'NUMBER', 'BOOLEAN', 'DATE', 'REFERENCE'] as const;
const FIELD_TYPES = [...SCALAR_TYPES, 'LIST', 'OBJECT', ...BINARY_TYPES] as const;
const OPERATORS = [
  'EQUALS',
  'NOT_EQUALS',
  'LESS_THAN',
  'AT_MOST',
  'GREATER_THAN',
  'AT_LEAST',
  'IN',
  'CONTAINS',
  'STARTS_WITH',
  'ENDS_WITH',
  'EXISTS',
] as const;

export type FieldType = (typeof FIELD_TYPES)[number];
export type Operator = (typeof OPERATORS)[number];

export interface FieldDefinition {
  /** Absent only for the members of a list. */
  readonly name?: string;
  readonly type: FieldType;
  readonly description?: string;
  readonly required?: boolean;
  readonly default?: Json;
  readonly unique?: 'COLLECTION' | 'PROJECT';
  readonly indexed?: boolean;
  readonly computed?: string;
  readonly renamedFrom?: string;
  readonly minLength?: number;
  readonly maxLength?: number;
  readonly pattern?: string;
  readonly allowedValues?: readonly string[];
  readonly min?: number;
  readonly max?: number;
  readonly step?: number;
  readonly precision?: number;
  readonly kinds?: readonly string[];
  readonly of?: FieldDefinition;
  readonly fields?: readonly FieldDefinition[];
}

const name = z
  .string()
  .regex(/^\p{L}[\p{L}\p{N}_-]{0,62}$/u, 'a letter, then letters, digits, _ or - were expected');
const text = z.string().max(20_000);
const count = z.int().min(0);
const json = z.custom<Json>();
const names = z.array(z.string());

/** The types of field to which each setting applies. Elsewhere it would be ignored, so it is refused. */
const APPLIES: Partial<Record<keyof FieldDefinition, readonly FieldType[]>> = {
  minLength: [...TEXT_TYPES, 'LIST'],
  maxLength: [...TEXT_TYPES, 'LIST'],
  pattern: TEXT_TYPES,
  allowedValues: TEXT_TYPES,
  min: ['NUMBER'],
  max: ['NUMBER'],
  step: ['NUMBER'],
  precision: ['NUMBER'],
  kinds: ['REFERENCE'],
  of: ['LIST'],
  fields: ['OBJECT'],
  unique: SCALAR_TYPES,
  indexed: SCALAR_TYPES,
};

const distinct =
  <T>(nameOf: (member: T) => string | undefined) =>
  (members: readonly T[]): boolean =>
    new Set(members.map(nameOf)).size === members.length && members.every(nameOf);

const field: z.ZodType<FieldDefinition> = z.lazy(() =>
  z
    .strictObject({
      name,
      description: text,
      required: z.boolean(),
      default: json,
      unique: z.enum(['COLLECTION', 'PROJECT']),
      indexed: z.boolean(),
      computed: text,
      renamedFrom: z.string(),
      minLength: count,
      maxLength: count,
      pattern: z.string().max(1000),
      allowedValues: names.min(1),
      min: z.number(),
      max: z.number(),
      step: z.number().positive(),
      precision: count.max(15),
      kinds: names,
      of: field,
      fields,
    })
    .partial()
    .extend({ type: z.enum(FIELD_TYPES) })
    .superRefine((given, context) => {
      const refuse = (setting: string, message: string): void =>
        context.addIssue({ code: 'custom', path: [setting], message });
      for (const [setting, types] of Object.entries(APPLIES)) {
        if (setting in given && !types.includes(given.type))
          refuse(setting, `it does not apply to ${given.type}`);
      }
      if ((given.min ?? -Infinity) > (given.max ?? Infinity)) refuse('min', 'it is above max');
      if ((given.minLength ?? 0) > (given.maxLength ?? Infinity))
        refuse('minLength', 'it is above maxLength');
      for (const inner of [given.of ?? [], given.fields ?? []].flat()) {
        if (inner.unique ?? inner.indexed ?? inner.computed ?? inner.renamedFrom)
          refuse(given.of ? 'of' : 'fields', 'a nested field cannot be unique, indexed, computed or renamed');
      }
    }),
);
const fields = z
  .array(field)
  .max(200)
  .refine(
    distinct<{ name?: string }>((each) => each.name),
    'each field needs a name of its own',
  );

const condition = z
  .strictObject({
    field: z.string(),
    operator: z.enum(OPERATORS).default('EQUALS'),
    value: json.optional(),
    otherField: z.string().optional(),
  })
  .refine(
    ({ operator, value, otherField }) =>
      operator === 'EXISTS' || (value === undefined) !== (otherField === undefined),
    'give either a value or another field',
  );

const rule = z
  .strictObject({
    id: name,
    description: text.optional(),
    severity: z.enum(SEVERITIES).default('ERROR'),
    on: z.array(z.enum(['CREATE', 'UPDATE'])).default(['CREATE', 'UPDATE']),
    when: condition.optional(),
    require: names.optional(),
    check: condition.optional(),
    script: text.optional(),
  })
  .refine(
    (each) => [each.require, each.check, each.script].filter(Boolean).length === 1,
    'give exactly one of require, check and script',
  );

const port = { name, description: text.optional(), dataType: z.string().optional() };
const inlet = z.strictObject({
  ...port,
  required: z.boolean().default(false),
  multiple: z.boolean().default(true),
  accepts: names.optional(),
});

const itemType = z.strictObject({
  description: text.optional(),
  fields: fields.default([]),
  rules: z
    .array(rule)
    .max(200)
    .refine(
      distinct<{ id: string }>((each) => each.id),
      'each rule needs an id of its own',
    )
    .default([]),
  outlet: z.strictObject(port).optional(),
  inlets: z
    .array(inlet)
    .max(200)
    .refine(
      distinct<{ name?: string }>((each) => each.name),
      'each inlet needs a name of its own',
    )
    .default([]),
  template: text.optional(),
  onChange: text.optional(),
  migration: text.optional(),
});

const collectionType = itemType.extend({
  allowedItemTypes: names.optional(),
  definedItemTypes: names.default([]),
  coexistence: z
    .array(
      z.strictObject({
        kind: z.string(),
        excludes: names.default([]),
        requires: names.default([]),
        max: count.optional(),
      }),
    )
    .default([]),
});

const coordinate = z.number().min(-COLLECTION_LIMITS.coordinate).max(COLLECTION_LIMITS.coordinate);
export const rectangle = z.object({
  x: coordinate,
  y: coordinate,
  width: coordinate.min(0),
  height: coordinate.min(0),
});

const settings = z.object({
  collection_type: z.string().optional(),
  parent: z.string().optional(),
  layout: z.enum(['FREEFORM', 'GRID', 'LIST', 'COLUMNS']).default('FREEFORM'),
  viewport: rectangle.optional(),
  zoom: z.number().positive().default(1),
});

/** An item type has the same shape, with no rules on contents. */
export type Definition = z.infer<typeof collectionType>;
export type TypeRule = z.infer<typeof rule>;
export type Condition = z.infer<typeof condition>;
export type Inlet = z.infer<typeof inlet>;
export type Settings = z.infer<typeof settings>;

const definitions = new WeakMap<JsonObject, Definition>();

export function definitionIn(type: Pick<Item, 'fields'>): Definition {
  return entryOf(definitions, type.fields, () => collectionType.parse(type.fields));
}

export function settingsOf(collection: Item): Settings {
  return settings.parse(collection.fields);
}

/** The item type of an item, or the collection type of a collection. */
export function typeOf(graph: Graph, item: Item): Item | undefined {
  return graph.item(
    item.kind === 'collection' ? (textField(item, 'collection_type') ?? '') : `item_type:${item.kind}`,
  );
}

export function definitionFor(graph: Graph, item: Item | undefined): Definition | undefined {
  const type = item && typeOf(graph, item);
  return type && definitionIn(type);
}

export function itemsOfType(graph: Graph, { kind, key }: Item): readonly Item[] {
  if (kind === 'item_type') return graph.indexed(itemNameOf(key));
  return graph.indexed('collection').filter((each) => each.fields.collection_type === key);
}

export function isType({ kind }: Pick<Item, 'kind'>): boolean {
  return kind === 'item_type' || kind === 'collection_type';
}

export function scriptsIn(definition: Definition): string[] {
  const { onChange, migration, rules } = definition;
  return [
    onChange,
    migration,
    ...definition.fields.map((each) => each.computed),
    ...rules.map((each) => each.script),
  ].filter((script) => script !== undefined);
}

/** Each field of a definition, and each that lies within one. */
export function everyField(outer: readonly FieldDefinition[]): FieldDefinition[] {
  return outer.flatMap((each) => [each, ...everyField([each.of ?? [], each.fields ?? []].flat())]);
}

const MAX_REPORTED = 1000;

/** One error that holds all that is wrong. */
export function refusal(errors: readonly Violation[], code: ErrorCode = 'VALIDATION_FAILED'): TrkError {
  const message = listed(errors.map((each) => `${each.key}: ${each.message.replace(/\.$/, '')}`));
  return new TrkError(code, `${message}.`, {
    errors: errors.slice(0, MAX_REPORTED),
    errorCount: errors.length,
  });
}

/** Parses a value, or refuses it with each of its faults. */
export function parsed<T>(key: string, schema: z.ZodType<T>, value: unknown): T {
  const { data, error } = schema.safeParse(value, { reportInput: true });
  if (!error) return data;
  throw refusal(
    error.issues.map(({ path, message, input }) => {
      const at = z.core.toDotPath(path) || null;
      return violation(key, at, 'INVALID_FORMAT', at ? `${at}: ${message}` : message, {
        actual: input as Json,
      });
    }),
  );
}

/** These start a reference or a mark, or are an item's own values in a condition. */
const RESERVED_KINDS = ['file', 'claim', 'provides', 'uc'];
const RESERVED_FIELDS = ['title', 'status', 'key', 'kind', 'claims'];

/** Refuses a type or a collection that is not well formed, whoever writes it. */
export function checkStructure(kind: Kind, key: string, given: JsonObject): void {
  if (kind === 'collection') parsed(key, settings, given);
  if (!isType({ kind })) return;
  const typeName = itemNameOf(key);
  if (!/^[a-z][a-z0-9_]{0,30}$/.test(typeName))
    throw invalid(
      `"${typeName}" cannot name a type: use up to 31 lower-case letters, digits and _, a letter first.`,
    );
  if (kind === 'item_type' && (RESERVED_KINDS.includes(typeName) || isStructure(typeName)))
    throw invalid(`"${typeName}" cannot name an item type, since it already has a meaning in keys.`);
  const reserved =
    kind === 'item_type' ? RESERVED_FIELDS : [...RESERVED_FIELDS, ...Object.keys(settings.shape)];
  const taken = parsed(key, kind === 'item_type' ? itemType : collectionType, given).fields.find((each) =>
    reserved.includes(each.name ?? ''),
  );
  if (taken) throw invalid(`In ${key}, "${taken.name}" cannot name a field: it is built in.`);
}

/** A sync runs nothing from a repository, and is never refused for what the API has placed. */
export function refuseStructure(kind: Kind, key: string, given: JsonObject): void {
  if (kind === 'collection' || kind === 'collection_type')
    throw invalid(`${key} has to be made through the API.`);
  if (kind === 'item_type' && scriptsIn(definitionIn({ fields: given })).length > 0)
    throw invalid(
      `${key} has a script, and a sync runs nothing from a repository. Define it through the API.`,
    );
}
