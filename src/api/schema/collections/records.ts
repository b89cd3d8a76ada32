import type { FieldMap, InputFieldMap, InputObjectRef, ObjectRef } from '@pothos/core';
import { builder, type SchemaTypes } from '../../builder.js';

type Scalar = 'String' | 'Int' | 'Float' | 'Boolean' | 'JSON';
type Values = Readonly<Record<string, unknown>>;

export interface RecordRefs {
  readonly output: ObjectRef<SchemaTypes, Values>;
  readonly input: InputObjectRef<SchemaTypes, Values>;
}

type Single = Scalar | RecordRefs | ReturnType<typeof builder.enumType>;

/** A member's type and description. It is `required` to be given, or `defaulted` to be there when it is read. */
export type Members = Readonly<
  Record<string, readonly [Single | readonly [Single], string, ('required' | 'defaulted')?]>
>;

function typeOn(side: keyof RecordRefs, type: Single | readonly [Single]): never {
  if (Array.isArray(type)) return [typeOn(side, type[0] as Single)] as never;
  return (typeof type === 'object' && side in type ? (type as RecordRefs)[side] : type) as never;
}

interface Fields<Made> {
  field(options: never): Made;
}

export function outputFields<Parent>(
  t: Fields<FieldMap[string]>,
  members: Members,
  valuesOf: (parent: Parent) => Values,
): FieldMap {
  const entries = Object.entries(members).map(([name, [type, description, presence]]) => {
    const resolve = (parent: Parent): unknown => valuesOf(parent)[name];
    return [
      name,
      t.field({ type: typeOn('output', type), nullable: !presence, description, resolve } as never),
    ] as const;
  });
  return Object.fromEntries(entries);
}

export function inputFields(t: Fields<InputFieldMap[string]>, members: Members): InputFieldMap {
  const entries = Object.entries(members).map(
    ([name, [type, description, presence]]) =>
      [
        name,
        t.field({ type: typeOn('input', type), required: presence === 'required', description } as never),
      ] as const,
  );
  return Object.fromEntries(entries);
}

/** A part of a definition, which reads back as it is written. Its type and its input come from one table. */
export function defineRecord(
  name: string,
  description: string,
  members: (self: RecordRefs) => Members,
): RecordRefs {
  const refs = { output: builder.objectRef<Values>(name), input: builder.inputRef<Values>(`${name}Input`) };
  const self = refs as RecordRefs;
  refs.output.implement({
    description,
    fields: (t) => outputFields<Values>(t, members(self), (values) => values),
  });
  refs.input.implement({ description, fields: (t) => inputFields(t, members(self)) as never });
  return self;
}
