import type { InputFieldBuilder } from '@pothos/core';
import { defineType } from '../../../features/collections/edits.js';
import { definitionIn, itemsOfType, type FieldType } from '../../../model/type-definitions.js';
import type { Committed } from '../../../store/commit.js';
import { builder, described, type SchemaTypes } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { defineEdit, PayloadRef, type EditResult } from '../edits.js';
import { BY_KEY, itemPage } from '../item-lists.js';
import { defineKind } from '../kinds/define.js';
import { itemView, kindConnection, KindRefs, ProjectRef, typeNameOf, type ItemView } from '../refs.js';
import { SeverityEnum } from '../vocabulary.js';
import { defineRecord, inputFields, outputFields, type Members } from './records.js';
import { FIELD_PATH, OperatorEnum } from './shapes.js';

const FieldTypeEnum = builder.enumType('FieldType', {
  description:
    'What a field holds. A binary one holds `{ blob, mediaType, size }`, and may be given just the hash.',
  values: described<FieldType>({
    TEXT: 'Plain text.',
    STYLED_TEXT: 'Markdown.',
    SCRIPT: 'The text of a script. It is kept, and never run.',
    NUMBER: 'A 64-bit floating-point number.',
    BOOLEAN: 'True or false.',
    DATE: 'A day, or an instant with its zone, in ISO 8601.',
    REFERENCE: 'Another item. It may be given by id, and is kept as the key.',
    LIST: 'A list, of the values that `of` describes.',
    OBJECT: 'An object, with the values that `fields` describes.',
    IMAGE: 'Binary: PNG, JPEG, GIF, WebP, AVIF, HEIC or SVG.',
    PDF: 'Binary: a PDF document.',
    AUDIO: 'Binary: MP3, AAC, M4A, WAV, FLAC or Ogg.',
    VIDEO: 'Binary: MP4, QuickTime, WebM, AVI or Ogg.',
    ICON: 'Binary: SVG.',
    FILE: 'Binary: anything.',
    EXTENSION: 'Binary: anything, with the `schema` and `schemaVersion` by which to read it.',
  }),
});

const UniqueScope = builder.enumType('UniqueScope', {
  description: 'Among which items of a type a value has to be unique.',
  values: described({ COLLECTION: 'Those that lie directly in one collection.', PROJECT: 'All of them.' }),
});

const RuleTrigger = builder.enumType('RuleTrigger', {
  description: 'When a rule is checked.',
  values: described({ CREATE: 'When an item is made.', UPDATE: 'When it, or its type, changes.' }),
});

const FieldDefinition = defineRecord(
  'FieldDefinition',
  'A field of a type, with its constraints.',
  (self) => ({
    name: ['String', "Its name in an item's `fields`. Only `of` goes without."],
    type: [FieldTypeEnum, 'What it holds.', 'required'],
    description: ['String', 'What it is for.'],
    required: ['Boolean', 'Whether it must have a value. Blank text is none.'],
    default: ['JSON', 'Its value whenever it has no other.'],
    unique: [UniqueScope, 'Where no two items may have the same value.'],
    indexed: ['Boolean', 'Whether queries on it use an index.'],
    computed: ['String', 'A script that gives its value, such as `fields.likelihood * fields.impact`.'],
    renamedFrom: ['String', 'Its name in the previous version of the type. Values move to the new name.'],
    minLength: ['Int', 'The fewest characters of a text, or members of a list.'],
    maxLength: ['Int', 'The most characters of a text, or members of a list.'],
    pattern: [
      'String',
      'A regular expression in RE2 syntax, to be found in a text. Anchor it with `^` and `$`.',
    ],
    allowedValues: [['String'], 'The only texts that it may hold.'],
    min: ['Float', 'The smallest number.'],
    max: ['Float', 'The largest number.'],
    step: ['Float', 'A number must be a whole number of these from `min`, or from 0.'],
    precision: ['Int', 'The most decimal places of a number.'],
    kinds: [['String'], 'The kinds that a reference may name.'],
    of: [self, 'What the members of a list are.'],
    fields: [[self], 'The fields of an object.'],
  }),
);

const Condition = defineRecord(
  'RuleCondition',
  'A comparison of a field with a value, or with another field.',
  () => ({
    field: ['String', FIELD_PATH, 'required'],
    operator: [OperatorEnum, 'EQUALS, unless given. Letter case counts.', 'defaulted'],
    value: ['JSON', 'What to compare it with.'],
    otherField: ['String', 'A field to compare it with, in place of a value.'],
  }),
);

const TypeRuleRef = defineRecord(
  'ValidationRule',
  'A rule that spans fields. It has one of `require`, `check` and `script`.',
  () => ({
    id: ['String', 'Its name within the type.', 'required'],
    description: ['String', 'What to say when it is broken.'],
    severity: [
      SeverityEnum,
      'ERROR, unless given. Only an error refuses a write; the others are findings.',
      'defaulted',
    ],
    on: [[RuleTrigger], 'When it is checked. Always, unless given.', 'defaulted'],
    when: [Condition, 'It applies only to items of which this is true.'],
    require: [['String'], 'Fields that must have values.'],
    check: [Condition, 'What must be true, where both values are there.'],
    script: ['String', 'A script that gives true or nothing to pass, and false or a message to fail.'],
  }),
);

const Outlet = defineRecord('Outlet', 'Where the links of a type start.', () => ({
  name: ['String', 'As in `Link.outlet`.', 'required'],
  description: ['String', 'What it provides.'],
  dataType: ['String', 'A name for what flows out of it.'],
}));

const Inlet = defineRecord('Inlet', 'Where links to a type can end.', () => ({
  name: ['String', 'As in `Link.inlet`.', 'required'],
  description: ['String', 'What it takes.'],
  required: ['Boolean', 'Whether an item with nothing linked here is a finding.', 'defaulted'],
  multiple: ['Boolean', 'Whether it takes more than one link. True, unless given.', 'defaulted'],
  accepts: [['String'], 'The kinds, and names of collection types, that may link to it. Any, unless given.'],
  dataType: ['String', "The data type that the other end's outlet must have."],
}));

const Coexistence = defineRecord(
  'CoexistenceRule',
  'What must hold of a collection that has items of one kind.',
  () => ({
    kind: ['String', 'The kind.', 'required'],
    excludes: [['String'], 'Kinds that it cannot then hold.', 'defaulted'],
    requires: [['String'], 'Kinds that it must then hold too.', 'defaulted'],
    max: ['Int', 'The most items of the kind.'],
  }),
);

const SHARED: Members = {
  description: ['String', 'What it is for.'],
  rules: [[TypeRuleRef], 'The rules that span its fields.', 'defaulted'],
  outlet: [Outlet, 'Where its links start.'],
  inlets: [[Inlet], 'Where links to it can end.', 'defaulted'],
  template: ['String', 'Markdown with `{{title}}` and `{{name_of_a_field}}` in it. See `Item.rendered`.'],
  onChange: [
    'String',
    'A script that answers a change to one of its items with steps to take in the same commit.',
  ],
  migration: [
    'String',
    'A script that gives the fields to set on each existing item. It runs once, when it is new.',
  ],
};
const FIELDS: Members[string] = [
  [FieldDefinition],
  'Its fields. An item may hold others besides.',
  'defaulted',
];

const TYPES = {
  item_type: {
    field: 'itemType',
    description: "A kind of the project's own, or more rules for a built-in kind. A type is itself an item.",
    members: SHARED,
  },
  collection_type: {
    field: 'collectionType',
    description: 'What collections of some sort hold, and how they link. A type is itself an item.',
    members: {
      ...SHARED,
      allowedItemTypes: [['String'], 'The kinds that may be placed in it. Any, unless given.'],
      definedItemTypes: [
        ['String'],
        'Kinds that belong to it: they are allowed in it, and only at or below such a collection.',
        'defaulted',
      ],
      coexistence: [[Coexistence], 'Which kinds may lie in it together.', 'defaulted'],
    } satisfies Members,
  },
};

for (const kind of ['item_type', 'collection_type'] as const) {
  const { field, description, members } = TYPES[kind];
  const [type, noun] = [KindRefs[kind], kind.replace('_', ' ')];

  defineKind(kind, description, ({ t, many }) => ({
    // `fields` is taken: on every item it is the values as JSON.
    ...outputFields<ItemView>(t, { ...members, fieldDefinitions: FIELDS }, ({ item }) => ({
      ...definitionIn(item),
      fieldDefinitions: definitionIn(item).fields,
    })),
    requiredFields: t.stringList({
      description: 'The names of the fields that must have values.',
      resolve: ({ item }) =>
        definitionIn(item).fields.flatMap(({ name = '', required }) => (required ? name : [])),
    }),
    fieldDefaults: t.field({
      type: 'JSONObject',
      description: 'The default of each field that has one.',
      resolve: ({ item }) =>
        Object.fromEntries(
          definitionIn(item).fields.flatMap((each) =>
            each.default === undefined ? [] : [[each.name ?? '', each.default] as const],
          ),
        ),
    }),
    instances: many('any', itemsOfType, 'The items that have this type.'),
  }));

  builder.objectFields(ProjectRef, (t) => ({
    [field]: t.field({
      type,
      nullable: true,
      description: `One ${noun}, or null if there is none.`,
      args: { name: t.arg.string({ required: true, description: 'Which one.' }) },
      resolve: (project, { name }) =>
        project.graph().then((graph) => itemView(graph, graph.item(`${kind}:${name}`))),
    }),
    [`${field}s`]: t.field({
      type: kindConnection(kind),
      description: `Its ${noun}s, by name.`,
      args: pageArgs(t),
      resolve: (project, args) =>
        project.graph().then((graph) => itemPage(graph, graph.indexed(kind), args, BY_KEY)),
    }),
  }));

  defineEdit(`define${typeNameOf(kind)}`, {
    description: `Makes a new ${noun}, or replaces its whole definition. Its items are migrated and checked; SCHEMA_MISMATCH if the API's do not fit. \`deleteItem\` removes a type.`,
    payload: builder.objectRef<Committed<EditResult>>(`${typeNameOf(kind)}Payload`).implement({
      description: `The result of defining a new or changed ${noun}.`,
      interfaces: [PayloadRef],
      fields: (t) => ({
        [field]: t.field({
          type,
          nullable: true,
          description: 'The type as it now is.',
          resolve: ({ graph, result }) => itemView(graph, graph.item(result.key)),
        }),
      }),
    }),
    inputs: (t: InputFieldBuilder<SchemaTypes, 'InputObject'>) => ({
      name: t.string({ required: true, description: 'Lower-case letters, digits and `_`, such as `risk`.' }),
      title: t.string({ description: 'The name to show, such as "Risk".' }),
      expectedVersion: t.int({
        description: 'The version that you read. VERSION_CONFLICT if the type has moved on.',
      }),
      ...(inputFields(t, { ...members, fields: FIELDS }) as object),
    }),
    apply: (draft, input) => ({ verb: 'Define', key: defineType(draft, kind, input).key }),
  });
}
