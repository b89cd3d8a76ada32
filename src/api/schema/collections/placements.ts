import type { InputFieldBuilder } from '@pothos/core';
import type { PlacementChange } from '../../../core/analysis/changes.js';
import { placeItem, removePlacement, updatePlacement } from '../../../features/collections/edits.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import type { Placement } from '../../../model/placement.js';
import type { Committed } from '../../../store/commit.js';
import { positionsOf, type PastPosition } from '../../../store/positions.js';
import { sizeOf } from '../../../store/sizes.js';
import { builder, type SchemaTypes } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { ChangeOp, ChangeSetRef } from '../changes.js';
import { connectionOf, pageArgs } from '../connections.js';
import { defineEdit, PayloadRef, StepResultRef, type EditResult } from '../edits.js';
import { ItemRef, KindRefs, ProjectRef, type InGraph } from '../refs.js';
import {
  HEIGHT,
  PlacementConnection,
  PlacementRef,
  VisibilityEnum,
  WIDTH,
  X,
  Y,
  type PlacementView,
} from './shapes.js';

const LAYERING = { description: 'A higher one is drawn on top.' };

const PastPositionRef = builder.objectRef<PastPosition>('PastPosition').implement({
  description: 'Where a placement was put.',
  fields: (t) => ({
    x: t.exposeFloat('x', X),
    y: t.exposeFloat('y', Y),
    zIndex: t.exposeInt('zIndex', LAYERING),
    revision: t.exposeInt('revision', { description: 'The revision that put it there.' }),
    at: t.expose('at', { type: 'DateTime', description: 'When.' }),
  }),
});
const PastPositionConnection = connectionOf<PastPosition>(PastPositionRef);
const LATEST_FIRST: Order<PastPosition> = {
  name: 'positions',
  position: ({ revision }) => [revision],
  descending: [true],
};

const itemOf = ({ graph, placement }: PlacementView): Item => graph.item(placement.item) as Item;

/** Undefined while its item is away. */
export function placementView(graph: Graph, placement: Placement | undefined): PlacementView | undefined {
  return placement && graph.item(placement.item) && { graph, placement };
}

PlacementRef.implement({
  description: 'One appearance of an item in a collection, with enough of the item to draw it.',
  fields: (t) => ({
    id: t.id({ description: 'A UUID of its own.', resolve: ({ placement }) => placement.id }),
    collection: t.field({
      type: KindRefs.collection,
      description: 'Where it is.',
      resolve: ({ graph, placement }) => ({ graph, item: graph.item(placement.collection) as Item }),
    }),
    item: t.field({
      type: ItemRef,
      description: 'The whole item.',
      resolve: (view) => ({ graph: view.graph, item: itemOf(view) }),
    }),
    itemId: t.id({ description: "The item's id.", resolve: (view) => itemOf(view).id }),
    itemKey: t.string({ description: "The item's key.", resolve: ({ placement }) => placement.item }),
    kind: t.string({ description: "The item's kind.", resolve: (view) => itemOf(view).kind }),
    title: t.string({
      description: "The title to show: its custom one, or else the item's.",
      resolve: (view) => view.placement.display.title ?? itemOf(view).title,
    }),
    itemUpdatedAt: t.field({
      type: 'DateTime',
      description: 'When the item last changed.',
      resolve: (view) => itemOf(view).updatedAt,
    }),
    sizeBytes: t.float({
      description: "The item's `sizeBytes`.",
      resolve: ({ graph, placement }, _, { store }) => sizeOf(store, graph, [placement.item]),
    }),
    linkCount: t.int({
      description: 'How many links the item has.',
      resolve: ({ graph, placement: { item } }) => graph.linksFrom(item).length + graph.linksTo(item).length,
    }),
    x: t.float({ description: 'Its left edge.', resolve: ({ placement }) => placement.x }),
    y: t.float({ description: 'Its top edge.', resolve: ({ placement }) => placement.y }),
    width: t.float({
      description: '0 when it was given no size.',
      resolve: ({ placement }) => placement.width,
    }),
    height: t.float({
      description: '0 when it was given no size.',
      resolve: ({ placement }) => placement.height,
    }),
    zIndex: t.int({ ...LAYERING, resolve: ({ placement }) => placement.zIndex }),
    customTitle: t.string({
      nullable: true,
      description: "A title in place of the item's.",
      resolve: ({ placement }) => placement.display.title,
    }),
    color: t.string({
      nullable: true,
      description: 'A name, or `#` and hexadecimal digits.',
      resolve: ({ placement }) => placement.display.color,
    }),
    visibility: t.field({
      type: VisibilityEnum,
      description: 'How much of it to draw.',
      resolve: ({ placement }) => placement.display.visibility ?? 'NORMAL',
    }),
    tags: t.stringList({
      description: 'Labels that the item has here only.',
      resolve: ({ placement }) => placement.display.tags ?? [],
    }),
    overrides: t.field({
      type: 'JSONObject',
      description: 'Anything else about how it looks here.',
      resolve: ({ placement }) => placement.display.overrides ?? {},
    }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When the item was placed.',
      resolve: ({ placement }) => placement.createdAt,
    }),
    updatedAt: t.field({
      type: 'DateTime',
      description: 'When the placement last changed.',
      resolve: ({ placement }) => placement.updatedAt,
    }),
    positionHistory: t.field({
      type: PastPositionConnection,
      description: 'Each position that it has had, latest first.',
      args: pageArgs(t),
      resolve: async ({ graph, placement }, args, { store }) =>
        pageOf(
          {
            members: await positionsOf(store, graph, placement.id),
            order: LATEST_FIRST,
            view: (each) => each,
          },
          args,
        ),
    }),
  }),
});

const BY_COLLECTION: Order<Placement> = {
  name: 'placements',
  position: ({ collection, createdAt, id }) => [collection, createdAt, id],
};

builder.interfaceField(ItemRef, 'placements', (t) =>
  t.field({
    type: PlacementConnection,
    description: 'Where it is placed, by collection. What is placed in a collection is its `contents`.',
    args: pageArgs(t),
    resolve: ({ graph, item }, args) =>
      pageOf(
        {
          members: graph.placementsOf(item.key),
          order: BY_COLLECTION,
          view: (placement) => ({ graph, placement }),
        },
        args,
      ),
  }),
);

builder.objectField(ProjectRef, 'placement', (t) =>
  t.field({
    type: PlacementRef,
    nullable: true,
    description: 'One placement, or null if there is none.',
    args: { id: t.arg.id({ required: true, description: 'Which one.' }) },
    resolve: (project, { id }) =>
      project.graph().then((graph) => placementView(graph, graph.placement(id.toLowerCase()))),
  }),
);

const PlacementChangeRef = builder.objectRef<InGraph<PlacementChange>>('PlacementChange').implement({
  description: 'What happened to one placement.',
  fields: (t) => ({
    op: t.expose('op', { type: ChangeOp, description: 'CREATED, UPDATED or DELETED.' }),
    id: t.id({ description: "The placement's id.", resolve: ({ placement }) => placement.id }),
    placement: t.field({
      type: PlacementRef,
      nullable: true,
      description: 'The placement afterwards, or as it was before it was deleted. Null if its item was away.',
      resolve: ({ graph, placement }) => placementView(graph, placement),
    }),
  }),
});
const PlacementChangeConnection = connectionOf<InGraph<PlacementChange>>(PlacementChangeRef);
const BY_ID: Order<PlacementChange> = {
  name: 'placement changes',
  position: ({ placement }) => [placement.id],
};

builder.interfaceField(ChangeSetRef, 'placements', (t) =>
  t.field({
    type: PlacementChangeConnection,
    description: 'The placements that changed. In a filter, one counts if its item or its collection does.',
    args: pageArgs(t),
    async resolve(set, args, context) {
      const { before, after, placements } = await set.changes(context);
      const view = (change: PlacementChange): InGraph<PlacementChange> => ({
        ...change,
        graph: change.op === 'DELETED' ? before : after,
      });
      return pageOf({ members: placements, order: BY_ID, view }, args);
    },
  }),
);

const PlacementPayload = builder.objectRef<Committed<EditResult>>('PlacementPayload').implement({
  description: 'The result of changing a placement.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    placement: t.field({
      type: PlacementRef,
      nullable: true,
      description: 'The placement as it now is. Null once it is removed.',
      resolve: ({ graph, result }) => placementView(graph, graph.placement(result.placement ?? '')),
    }),
  }),
});

builder.objectField(StepResultRef, 'placement', (t) =>
  t.field({
    type: PlacementRef,
    nullable: true,
    description: 'The placement, for a step on one.',
    resolve: ({ graph, placement }) => placementView(graph, graph.placement(placement ?? '')),
  }),
);

type Inputs = InputFieldBuilder<SchemaTypes, 'InputObject'>;

const placementInputs = (t: Inputs) => ({
  x: t.float({ description: 'Its left edge.' }),
  y: t.float({ description: 'Its top edge.' }),
  width: t.float(WIDTH),
  height: t.float(HEIGHT),
  zIndex: t.int(LAYERING),
  customTitle: t.string({ description: "A title in place of the item's." }),
  color: t.string({ description: 'Such as `#c0392b` or `teal`.' }),
  visibility: t.field({ type: VisibilityEnum, description: 'How much of it to draw.' }),
  tags: t.stringList({ description: 'Labels for this place only. They replace those that it has.' }),
  overrides: t.field({
    type: 'JSONObject',
    description: 'Anything else about its looks. They replace those that it has.',
  }),
});
const idInput = (t: Inputs) => ({ id: t.id({ required: true, description: 'Which placement.' }) });
const outcome = (verb: string, { id, item }: Placement): EditResult => ({ verb, key: item, placement: id });

defineEdit('placeItem', {
  description:
    "Places an item, which may be a file's, in a collection. Each call makes a new placement. Numbers are 0 unless given.",
  payload: PlacementPayload,
  inputs: (t) => ({
    collection: t.string({ required: true, description: 'Where.' }),
    item: t.string({ required: true, description: 'Which item, by key or id.' }),
    ...placementInputs(t),
  }),
  apply: (draft, input) => outcome('Place', placeItem(draft, input)),
});

defineEdit('updatePlacement', {
  description: 'Moves or restyles a placement. Absent keeps a value and null clears it.',
  payload: PlacementPayload,
  inputs: (t) => ({ ...idInput(t), ...placementInputs(t) }),
  apply: (draft, input) => outcome('Rearrange', updatePlacement(draft, input)),
});

defineEdit('removePlacement', {
  description: 'Takes a placement away. Its item stays.',
  payload: PlacementPayload,
  inputs: idInput,
  apply: (draft, { id }) => outcome('Unplace', removePlacement(draft, id)),
});
