import type { InputFieldBuilder } from '@pothos/core';
import { createCollection, updateCollection } from '../../../features/collections/edits.js';
import {
  ancestorsOf,
  childrenOf,
  contentsOf,
  extentOf,
  itemKeysIn,
  lastActivityIn,
  parentOf,
} from '../../../features/collections/nesting.js';
import { findCollection } from '../../../model/references.js';
import { settingsOf, typeOf } from '../../../model/type-definitions.js';
import type { Committed } from '../../../store/commit.js';
import { bodyOf } from '../../../store/loaders.js';
import { collectionSize } from '../../../store/sizes.js';
import { builder, described, type SchemaTypes } from '../../builder.js';
import { defineEdit, PayloadRef, type EditResult } from '../edits.js';
import { defineKind } from '../kinds/define.js';
import { itemView, KindRefs, ProjectRef } from '../refs.js';
import { itemViews } from '../views.js';
import { RectangleInput, RectangleRef } from './shapes.js';

const LayoutEnum = builder.enumType('CollectionLayout', {
  description: 'How a client should arrange a collection. The server keeps positions as they are given.',
  values: described({
    FREEFORM: 'Each placement where it was put.',
    GRID: 'On a grid.',
    LIST: 'One below the other.',
    COLUMNS: 'In columns, as on a kanban board.',
  }),
});

defineKind(
  'collection',
  'A canvas on which items are placed. It is itself an item, so it has versions and links.',
  ({ t, one, many }) => ({
    description: t.string({
      nullable: true,
      description: 'What it is for: its `body`.',
      resolve: ({ graph, item }, _, { store }) => bodyOf(store.loaders, graph, item),
    }),
    collectionType: one(
      'collection_type',
      (graph, item) => [typeOf(graph, item) ?? []].flat(),
      'Its type, if it has one.',
    ),
    parent: one(
      'collection',
      (graph, item) => [parentOf(graph, item) ?? []].flat(),
      'The collection that it lies in.',
    ),
    ancestors: t.field({
      type: [KindRefs.collection],
      description: 'The collections around it, nearest first.',
      resolve: ({ graph, item }) => itemViews(graph, ancestorsOf(graph, item)),
    }),
    children: many(
      'collection',
      (graph, item) => childrenOf(graph, item.key),
      'The collections directly within it.',
    ),
    layout: t.field({
      type: LayoutEnum,
      description: 'How to arrange it.',
      resolve: ({ item }) => settingsOf(item).layout,
    }),
    viewport: t.field({
      type: RectangleRef,
      nullable: true,
      description: 'The area to show first.',
      resolve: ({ item }) => settingsOf(item).viewport,
    }),
    zoom: t.float({
      description: 'The scale to show it at first.',
      resolve: ({ item }) => settingsOf(item).zoom,
    }),
    extent: t.field({
      type: RectangleRef,
      nullable: true,
      description: 'The area that its placements cover. Null when it has none.',
      resolve: ({ graph, item }) => extentOf(graph, item.key),
    }),
    placementCount: t.int({
      description: 'The number of its own placements.',
      resolve: ({ graph, item }) => contentsOf(graph, item.key).length,
    }),
    directItemCount: t.int({
      description: 'The number of different items placed in it.',
      resolve: ({ graph, item }) => itemKeysIn(graph, item.key, 0).length,
    }),
    totalItemCount: t.int({
      description: 'The same, with the collections within it at any depth.',
      resolve: ({ graph, item }) => itemKeysIn(graph, item.key).length,
    }),
    childCollectionCount: t.int({
      description: 'The number of its children.',
      resolve: ({ graph, item }) => childrenOf(graph, item.key).length,
    }),
    totalSizeBytes: t.float({
      description: 'The sum of `sizeBytes` over the items that `totalItemCount` counts.',
      resolve: ({ graph, item }, _, { store }) => collectionSize(store, graph, item.key),
    }),
    lastActivityAt: t.field({
      type: 'DateTime',
      description: 'When it, a placement that it has, or the item of one last changed.',
      resolve: ({ graph, item }) => lastActivityIn(graph, item),
    }),
  }),
);

builder.objectField(ProjectRef, 'collection', (t) =>
  t.field({
    type: KindRefs.collection,
    nullable: true,
    description: 'One collection, or null if there is none.',
    args: { key: t.arg.string({ required: true, description: 'Its key, its name or its id.' }) },
    resolve: (project, { key }) =>
      project.graph().then((graph) => itemView(graph, findCollection(graph, key))),
  }),
);

const CollectionPayload = builder.objectRef<Committed<EditResult>>('CollectionPayload').implement({
  description: 'The result of changing a collection.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    collection: t.field({
      type: KindRefs.collection,
      nullable: true,
      description: 'The collection as it now is.',
      resolve: ({ graph, result }) => itemView(graph, graph.item(result.key)),
    }),
  }),
});

const collectionInputs = (t: InputFieldBuilder<SchemaTypes, 'InputObject'>) => ({
  description: t.string({ description: 'What it is for.' }),
  type: t.string({ description: 'The name of a collection type.' }),
  parent: t.string({ description: 'The collection to lie in.' }),
  layout: t.field({ type: LayoutEnum, description: 'FREEFORM, unless given.' }),
  viewport: t.field({ type: RectangleInput, description: 'The area to show first.' }),
  zoom: t.float({ description: 'The scale to show it at first. 1, unless given.' }),
  fields: t.field({ type: 'JSONObject', description: "Other values, such as those of its type's fields." }),
});

defineEdit('createCollection', {
  description: 'Adds a collection. `deleteItem` removes one, with its placements but not their items.',
  payload: CollectionPayload,
  inputs: (t) => ({
    key: t.string({ description: 'A key, or just its name. Made from the title, unless given.' }),
    title: t.string({ required: true, description: 'The name to show.' }),
    ...collectionInputs(t),
  }),
  apply: (draft, input) => ({ verb: 'Create', key: createCollection(draft, input).key }),
});

defineEdit('updateCollection', {
  description:
    'Changes or moves a collection. Absent keeps a value and null clears it. It cannot come to lie within itself.',
  payload: CollectionPayload,
  inputs: (t) => ({
    key: t.string({ required: true, description: 'Which collection, by key, name or id.' }),
    expectedVersion: t.int({
      description: 'The version that you read. VERSION_CONFLICT if it has moved on.',
    }),
    title: t.string({ description: 'A new name to show.' }),
    ...collectionInputs(t),
  }),
  apply: (draft, input) => ({ verb: 'Update', key: updateCollection(draft, input).key }),
});
