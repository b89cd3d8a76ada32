// What the API does to types, collections and placements. Whether the result is allowed is for `conform` to say.
import { randomUUID } from 'node:crypto';
import type { Draft } from '../../core/editing/draft.js';
import { createItem, updateItem, type ItemTarget } from '../../core/editing/items.js';
import { invalid, TrkError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { checkStorable, isJsonList, isJsonObject, type Json, type JsonObject } from '../../model/json.js';
import { unique } from '../../model/lists.js';
import { samePlacement, type Placement, type Rectangle, type Visibility } from '../../model/placement.js';
import { collectionNamed, itemNamed } from '../../model/references.js';
import { parsed, rectangle, type Settings } from '../../model/type-definitions.js';

export interface TypeInput {
  readonly name: string;
  readonly title?: string | null;
  readonly expectedVersion?: number | null;
}

/** Makes a type, or replaces the whole of its definition. */
export function defineType(draft: Draft, kind: 'item_type' | 'collection_type', input: TypeInput): Item {
  const { name, title, expectedVersion, ...rest } = input;
  const key = `${kind}:${name}`;
  const fields = withoutNulls({ ...rest, project: null, summary: null }) as JsonObject;
  const old = draft.graph.item(key);
  if (!old && typeof expectedVersion !== 'number')
    return createItem(draft, { kind, key, title: title ?? name, fields });
  const cleared = Object.fromEntries(Object.keys(old?.fields ?? {}).map((part) => [part, null]));
  return updateItem(draft, {
    key,
    expectedVersion,
    title: title ?? undefined,
    fields: { ...cleared, ...fields },
  });
}

/** In GraphQL's input a null setting is an absent one. A default or a value to compare with is kept whole. */
function withoutNulls(value: Json): Json {
  if (isJsonList(value)) return value.map(withoutNulls);
  if (!isJsonObject(value)) return value;
  const entries = Object.entries(value).filter(([, inner]) => (inner ?? null) !== null);
  return Object.fromEntries(
    entries.map(([name, inner]) => [
      name,
      name === 'default' || name === 'value' ? inner : withoutNulls(inner),
    ]),
  );
}

/** Absent keeps a value, and null clears it. */
interface CollectionEdit {
  readonly description?: string | null;
  readonly type?: string | null;
  readonly parent?: string | null;
  readonly layout?: Settings['layout'] | null;
  readonly viewport?: Rectangle | null;
  readonly zoom?: number | null;
  readonly fields?: JsonObject | null;
}

function collectionFields(
  graph: Graph,
  { type, parent, layout, viewport, zoom, fields }: CollectionEdit,
): JsonObject {
  return given({
    ...fields,
    collection_type: typeof type === 'string' ? itemNamed(graph, type, 'collection_type').key : type,
    parent: typeof parent === 'string' ? collectionNamed(graph, parent).key : parent,
    layout,
    viewport: viewport && { ...viewport },
    zoom,
  });
}

function given(values: Readonly<Record<string, Json | undefined>>): JsonObject {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as JsonObject;
}

export function createCollection(
  draft: Draft,
  input: CollectionEdit & { readonly key?: string | null; readonly title: string },
): Item {
  const { key, title, description: body } = input;
  return createItem(draft, {
    kind: 'collection',
    key,
    title,
    body,
    fields: collectionFields(draft.graph, input),
  });
}

export function updateCollection(
  draft: Draft,
  input: CollectionEdit & ItemTarget & { readonly key: string; readonly title?: string | null },
): Item {
  const { title, expectedVersion, description: body } = input;
  const { key } = collectionNamed(draft.graph, input.key);
  return updateItem(draft, {
    key,
    expectedVersion,
    title,
    body,
    fields: collectionFields(draft.graph, input),
  });
}

/** Absent keeps a value, and null gives it back its usual one. */
interface PlacementEdit {
  readonly x?: number | null;
  readonly y?: number | null;
  readonly width?: number | null;
  readonly height?: number | null;
  readonly zIndex?: number | null;
  readonly customTitle?: string | null;
  readonly color?: string | null;
  readonly visibility?: Visibility | null;
  readonly tags?: readonly string[] | null;
  readonly overrides?: JsonObject | null;
}

export function placeItem(
  draft: Draft,
  input: PlacementEdit & { readonly collection: string; readonly item: string },
): Placement {
  const { graph, time } = draft;
  const collection = collectionNamed(graph, input.collection).key;
  const item = graph.itemById(input.item.toLowerCase()) ?? itemNamed(graph, input.item);
  if (item.kind === 'collection')
    throw invalid(`${item.key} is a collection. Nest it by giving it a \`parent\`.`);
  const blank = { x: 0, y: 0, width: 0, height: 0, zIndex: 0, display: {}, createdAt: time, updatedAt: time };
  const placement = edited({ id: randomUUID(), collection, item: item.key, ...blank }, input);
  draft.apply({ placements: { removed: [], added: [placement] } });
  return placement;
}

export function updatePlacement(draft: Draft, input: PlacementEdit & { readonly id: string }): Placement {
  const old = placementNamed(draft.graph, input.id);
  const next = { ...edited(old, input), updatedAt: draft.time };
  const stored = draft.base.placement(old.id);
  draft.apply({
    placements: { removed: [old], added: [stored && samePlacement(stored, next) ? stored : next] },
  });
  return next;
}

export function removePlacement(draft: Draft, id: string): Placement {
  const placement = placementNamed(draft.graph, id);
  draft.apply({ placements: { removed: [placement], added: [] } });
  return placement;
}

function placementNamed(graph: Graph, id: string): Placement {
  const placement = graph.placement(id.toLowerCase());
  if (!placement) throw new TrkError('NOT_FOUND', `Project "${graph.project.slug}" has no placement ${id}.`);
  return placement;
}

function edited(old: Placement, edit: PlacementEdit): Placement {
  const { x = old.x, y = old.y, width = old.width, height = old.height, zIndex = old.zIndex } = edit;
  const { customTitle: title, color, visibility, tags, overrides } = edit;
  const area = parsed(old.item, rectangle, { x: x ?? 0, y: y ?? 0, width: width ?? 0, height: height ?? 0 });
  // It ends up in a style, where other text could load an address.
  if (typeof color === 'string' && !/^(#([\da-f]{3,4}|[\da-f]{6}|[\da-f]{8})|[a-z]{3,20})$/i.test(color))
    throw invalid(`${JSON.stringify(color)} is not a colour such as "#c0392b" or "teal".`);
  const merged = {
    ...old.display,
    ...given({ title, color, visibility, tags: tags && unique(tags), overrides }),
  };
  const display = Object.fromEntries(Object.entries<Json>(merged).filter(([, value]) => value !== null));
  checkStorable('The placement', display);
  return { ...old, ...area, zIndex: zIndex ?? 0, display };
}
