import type { InputFieldBuilder, InputFieldMap } from '@pothos/core';
import { camelCase, KIND_FIELDS, type FieldType } from '../../../model/kind-fields.js';
import { builder, type SchemaTypes } from '../../builder.js';
import { typeNameOf } from '../refs.js';

type Inputs = InputFieldBuilder<SchemaTypes, 'InputObject'>;

const BoundInput = builder.inputType('BoundInput', {
  description: 'The limits within which a metric has to stay. Give at least one. Both are inclusive.',
  fields: (t) => ({
    metric: t.string({ required: true, description: 'Its name.' }),
    min: t.float({ description: 'The least that passes.' }),
    max: t.float({ description: 'The most that passes.' }),
  }),
});

function inputFor(t: Inputs, type: FieldType, description: string): InputFieldMap[string] {
  switch (type) {
    case 'text':
      return t.string({ description });
    case 'number':
      return t.float({ description });
    case 'flag':
      return t.boolean({ description });
    case 'texts':
      return t.stringList({ description });
    case 'bounds':
      return t.field({ type: [BoundInput], description });
  }
}

const KIND_INPUTS = Object.entries<Record<string, FieldType>>(KIND_FIELDS).map(([kind, fields]) => {
  const typeName = typeNameOf(kind);
  const type = builder.inputType(`${typeName}Values`, {
    description: `The values that only the kind \`${kind}\` has. Absent keeps a value, and null clears it.`,
    fields: (t) =>
      Object.fromEntries(
        Object.entries(fields).map(([name, sort]) => [
          camelCase(name),
          inputFor(t, sort, `As \`${typeName}.${camelCase(name)}\`.`),
        ]),
      ),
  });
  return { kind, type };
});

/** An input for each built-in kind that has values of its own, such as `useCase: { devCost: 3 }`. */
export function kindInputs(t: Inputs): object {
  return Object.fromEntries(
    KIND_INPUTS.map(({ kind, type }) => [
      camelCase(kind),
      t.field({ type, description: `For the kind \`${kind}\` only.` }),
    ]),
  );
}
