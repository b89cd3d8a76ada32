import type { InputFieldBuilder } from '@pothos/core';
import { createItem, deleteItem, updateItem } from '../../core/editing/items.js';
import { invalid } from '../../model/errors.js';
import { claimsOf, type Claim } from '../../model/fields.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { itemNameOf } from '../../model/keys.js';
import { storedName } from '../../model/kind-fields.js';
import { layerOf } from '../../model/kinds.js';
import { meaningOf } from '../../model/meaning.js';
import { findItem } from '../../model/references.js';
import { own } from '../../model/typed-values.js';
import { bodyOf } from '../../store/loaders.js';
import { builder, type SchemaTypes } from '../builder.js';
import { pageArgs } from './connections.js';
import { defineEdit, ItemPayload } from './edits.js';
import { ItemFilter, ItemSort } from './item-lists.js';
import { selectItems } from './item-selection.js';
import { kindInputs } from './kinds/inputs.js';
import { ItemConnection, ItemRef, itemView, ProjectRef, SourceRef, typeNameOf } from './refs.js';
import { LayerEnum, PhaseEnum } from './vocabulary.js';

const ClaimRef = builder.objectRef<Claim>('Claim').implement({
  description: 'A statement that a subject has a value, such as `max_upload_mb` = `50`.',
  fields: (t) => ({
    subject: t.exposeString('subject', { description: 'What it is about.' }),
    value: t.exposeString('value', { description: 'The value, as written.' }),
  }),
});

ItemRef.implement({
  description: 'Anything in the graph. Each built-in kind is a type of its own, with more fields.',
  resolveType: ({ item }) => typeNameOf(item.kind),
  fields: (t) => ({
    id: t.id({ description: 'A UUID that lasts across versions.', resolve: ({ item }) => item.id }),
    key: t.string({ description: '`kind:name`, unique in the project.', resolve: ({ item }) => item.key }),
    name: t.string({ description: 'The key without its kind.', resolve: ({ item }) => itemNameOf(item.key) }),
    kind: t.string({ description: 'Such as `ticket` or `use_case`.', resolve: ({ item }) => item.kind }),
    layer: t.field({
      type: LayerEnum,
      nullable: true,
      description: 'The layer of its kind. Null for types, collections and custom items.',
      resolve: ({ item }) => layerOf(item.kind),
    }),
    title: t.string({ description: 'One line that says what it is.', resolve: ({ item }) => item.title }),
    status: t.string({
      nullable: true,
      description: 'As its source spells it.',
      resolve: ({ item }) => item.status,
    }),
    phase: t.field({
      type: PhaseEnum,
      nullable: true,
      description:
        'What the status means. A ticket without a status is open; anything else without one has no phase.',
      resolve: ({ item }) => item.phase,
    }),
    body: t.string({
      nullable: true,
      description: 'Its text, in Markdown.',
      resolve: ({ graph, item }, _, { store }) => bodyOf(store.loaders, graph, item),
    }),
    fields: t.field({
      type: 'JSONObject',
      description: 'Its other values, unknown front matter included.',
      resolve: ({ item }) => item.fields,
    }),
    field: t.field({
      type: 'JSON',
      nullable: true,
      description: 'One of `fields`.',
      args: { name: t.arg.string({ required: true, description: 'Which one.' }) },
      resolve: ({ item }, { name }) =>
        own(item.fields, name) ?? own(item.fields, storedName(item.kind, name)),
    }),
    claims: t.field({
      type: [ClaimRef],
      description: 'The claims that it makes.',
      resolve: ({ item }) => claimsOf(item),
    }),
    meaning: t.string({
      description: 'A digest of what it says. White space, ticked boxes and its status do not count.',
      resolve: ({ item }) => meaningOf(item),
    }),
    version: t.int({
      description: 'Starts at 1, and rises with each commit that changes its content.',
      resolve: ({ item }) => item.version,
    }),
    source: t.field({
      type: SourceRef,
      nullable: true,
      description: 'Where the file that owns it states it. Null when the API owns it.',
      resolve: ({ item }) => item.source,
    }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When it entered the graph.',
      resolve: ({ item }) => item.createdAt,
    }),
    updatedAt: t.field({
      type: 'DateTime',
      description: 'When this version did.',
      resolve: ({ item }) => item.updatedAt,
    }),
  }),
});

function lookUp(graph: Graph, { key, id }: { key?: string | null; id?: string | null }): Item | undefined {
  if (typeof key === 'string' && typeof id !== 'string') return findItem(graph, key);
  if (typeof id === 'string' && typeof key !== 'string') return graph.itemById(id.toLowerCase());
  throw invalid('Give either `key` or `id`.');
}

builder.objectFields(ProjectRef, (t) => ({
  item: t.field({
    type: ItemRef,
    nullable: true,
    description: 'One item, or null if there is none. AMBIGUOUS_REFERENCE if a short key fits several.',
    args: {
      key: t.arg.string({ description: 'A key. The kind may be left out where that is unambiguous.' }),
      id: t.arg.id({ description: 'An id, in place of a key.' }),
    },
    resolve: (project, args) => project.graph().then((graph) => itemView(graph, lookUp(graph, args))),
  }),
  items: t.field({
    type: ItemConnection,
    description:
      'Its items: all of them, or those that meet a filter on their values, words, links and places.',
    args: {
      ...pageArgs(t),
      filter: t.arg({ type: ItemFilter, description: 'Which items.' }),
      sort: t.arg({
        type: [ItemSort],
        description: 'Unless given: by distance from `near`, else by relevance to `text`, else by key.',
      }),
      offset: t.arg.int({ description: 'How many to skip, from the start or from `after`.' }),
    },
    resolve: async (project, args, { store }) => selectItems(store, await project.graph(), args),
  }),
}));

type Inputs = InputFieldBuilder<SchemaTypes, 'InputObject'>;

const contentInputs = (t: Inputs) => ({
  status: t.string({
    description: 'In any spelling. One that trk does not know counts as open, unless `phase` is given.',
  }),
  phase: t.field({
    type: PhaseEnum,
    description: 'What the status means, where the usual meaning does not fit.',
  }),
  body: t.string({ description: 'Its text, in Markdown.' }),
  fields: t.field({
    type: 'JSONObject',
    description:
      'Other values. They merge into those it has, and a null removes one. Those of a built-in kind may be spelled as in its files or as in this schema.',
  }),
  ...kindInputs(t),
});

const targetInputs = (t: Inputs) => ({
  key: t.string({ description: 'Which item.' }),
  id: t.id({ description: 'Its id, in place of `key`.' }),
  expectedVersion: t.int({
    description: 'The version that you read. VERSION_CONFLICT if the item has moved on.',
  }),
});

defineEdit('createItem', {
  description: 'Adds an item that the API owns. ALREADY_EXISTS if the key is taken.',
  payload: ItemPayload,
  inputs: (t) => ({
    kind: t.string({ required: true, description: 'Such as `ticket`, or the name of an item type.' }),
    key: t.string({ description: 'A key, or just its name. Made from the title, unless given.' }),
    title: t.string({ required: true, description: 'One line that says what it is.' }),
    ...contentInputs(t),
  }),
  apply: (draft, input) => ({ verb: 'Create', key: createItem(draft, input).key }),
});

defineEdit('updateItem', {
  description:
    "Changes an item. Absent keeps a value and null clears it. SOURCE_OWNED for a file's item, and DECISION_FROZEN for the text of an accepted ADR. A status that a gate refuses is a GATE_SKIPPED finding, or with `Project.enforceGates` is GATE_FAILED.",
  payload: ItemPayload,
  inputs: (t) => ({
    ...targetInputs(t),
    title: t.string({ description: 'A new title. It cannot be cleared.' }),
    reason: t.string({
      description: 'For a principle, why it changes. Without one, the change is a finding.',
    }),
    ...contentInputs(t),
  }),
  apply: (draft, input) => ({ verb: 'Update', key: updateItem(draft, input).key }),
});

defineEdit('deleteItem', {
  description:
    "Removes an item, with the links from it that the API made. Links to it stay, and are reported. SOURCE_OWNED for a file's item.",
  payload: ItemPayload,
  inputs: targetInputs,
  apply: (draft, input) => ({ verb: 'Delete', key: deleteItem(draft, input).key }),
});
