import { liesIn } from '../../model/file-patterns.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { layerOf } from '../../model/kinds.js';
import { byKey, compareText, unique } from '../../model/lists.js';
import { foldStatus } from '../../model/phases.js';
import { findItem, kindIn } from '../../model/references.js';
import { builder, described } from '../builder.js';
import { pageOf, type Order, type Page, type PageArgs, type Position } from '../paging.js';
import { itemConditionInputs, NullOrderEnum } from './collections/conditions.js';
import { FIELD_PATH } from './collections/shapes.js';
import type { ItemView } from './refs.js';
import { LayerEnum, PhaseEnum } from './vocabulary.js';

export const ItemFilter = builder.inputType('ItemFilter', {
  description: 'An item has to meet every part that is given. Within a list, any one value will do.',
  fields: (t) => ({
    kinds: t.stringList({
      description: 'Such as `ticket` or `use_case`. A kind that does not exist is an error.',
    }),
    layers: t.field({ type: [LayerEnum], description: 'The layers to look in.' }),
    phases: t.field({ type: [PhaseEnum], description: 'What the status means.' }),
    statuses: t.stringList({ description: 'As written, whatever the letter case and punctuation.' }),
    keys: t.stringList({ description: 'Keys, or other references to items.' }),
    path: t.string({ description: 'A file or folder that owns the item.' }),
    fileOwned: t.boolean({ description: 'True for the items of files, false for those of the API.' }),
    titleContains: t.string({ description: 'Text within the title, whatever the letter case.' }),
    ...itemConditionInputs(t),
  }),
});

export type ItemFilterInput = typeof ItemFilter.$inferInput;

/** Tests the parts of a filter that the graph can judge. `matchesOf` tests them all. */
export function itemTest(
  graph: Graph,
  filter?: ItemFilterInput | null,
): ((item: Item) => boolean) | undefined {
  if (!filter) return undefined;
  const { layers, phases, path, fileOwned, framework } = filter;
  const kinds = filter.kinds?.map((kind) => kindIn(graph, kind));
  const statuses = filter.statuses?.map(foldStatus);
  const items = filter.keys && new Set(filter.keys.map((key) => findItem(graph, key)));
  const title = filter.titleContains?.normalize('NFC').toLowerCase();
  return (item) =>
    (!kinds || kinds.includes(item.kind)) &&
    (!layers || layers.some((layer) => layer === layerOf(item.kind))) &&
    (!phases || (item.phase !== null && phases.includes(item.phase))) &&
    (!statuses || (item.status !== null && statuses.includes(foldStatus(item.status)))) &&
    (!items || items.has(item)) &&
    (!path || (item.source !== null && liesIn(item.source.path, path))) &&
    (typeof fileOwned !== 'boolean' || (item.source !== null) === fileOwned) &&
    (framework !== false || !item.semantics.framework) &&
    (!title || item.title.toLowerCase().includes(title));
}

const SORT_FIELDS = {
  KEY: (item) => [item.key],
  KIND: (item) => [item.kind],
  TITLE: (item) => [item.title.toLowerCase()],
  STATUS: (item) => [item.status?.toLowerCase() ?? null],
  SOURCE: (item) => [item.source?.path ?? null, item.source?.line ?? null],
  CREATED_AT: (item) => [item.createdAt],
  UPDATED_AT: (item) => [item.updatedAt],
  RELEVANCE: (item, scores) => [scores?.get(item) ?? 0],
} satisfies Record<string, (item: Item, scores?: ReadonlyMap<Item, number>) => Position>;

const ItemSortField = builder.enumType('ItemSortField', {
  description: 'What items can be sorted by.',
  values: described<keyof typeof SORT_FIELDS | 'LINK_COUNT' | 'DISTANCE' | 'Z_INDEX'>({
    KEY: 'The key.',
    KIND: 'The name of the kind.',
    TITLE: 'The title, whatever its letter case.',
    STATUS: 'The status as written.',
    SOURCE: 'The path, then the line.',
    CREATED_AT: 'When the item first appeared.',
    UPDATED_AT: 'When its content last changed.',
    RELEVANCE: 'How well it fits `text`. The best fit is the largest.',
    LINK_COUNT: 'How many links it has. It pages forward only, as do the next two.',
    DISTANCE: 'Within `collection`: how far it is from `near`, or else from the middle of `bounds`.',
    Z_INDEX: 'Within `collection`: the order of drawing.',
  }),
});

export const ItemSort = builder.inputType('ItemSort', {
  description:
    'One step of an order, with either `field` or `path`. Items without the value come last, and the key breaks any tie.',
  fields: (t) => ({
    field: t.field({ type: ItemSortField, description: 'What to sort by.' }),
    path: t.string({ description: `${FIELD_PATH} A sort by one pages forward only.` }),
    descending: t.boolean({ description: 'Largest or latest first.' }),
    nulls: t.field({ type: NullOrderEnum, description: 'LAST, unless given. FIRST pages forward only.' }),
  }),
});

export type ItemSortInput = typeof ItemSort.$inferInput;

type MemorySort = ItemSortInput & { readonly field: keyof typeof SORT_FIELDS };

export function isSortedInMemory(sort: ItemSortInput): sort is MemorySort {
  return sort.nulls !== 'FIRST' && Object.hasOwn(SORT_FIELDS, sort.field ?? '');
}

export function itemOrder(sorts: readonly MemorySort[], scores?: ReadonlyMap<Item, number>): Order<Item> {
  const steps = unique(sorts.map(({ field }) => field)).flatMap(
    (field) => sorts.find((s) => s.field === field) ?? [],
  );
  return {
    name: `items ${steps.map(({ field, descending }) => (descending ? `-${field}` : field)).join()}`,
    position(item) {
      const position: Position[number][] = [];
      for (const { field } of steps) position.push(...SORT_FIELDS[field](item, scores));
      position.push(item.key);
      return position;
    },
    descending: steps.flatMap(({ field, descending }) =>
      Array<boolean>(field === 'SOURCE' ? 2 : 1).fill(!!descending),
    ),
  };
}

/** The order in which a person would come across items when reading the files. */
export const AS_WRITTEN: Order<Item> = {
  ...itemOrder([{ field: 'SOURCE' }]),
  compare: (a, b) =>
    (a.source && b.source
      ? compareText(a.source.path, b.source.path) || a.source.line - b.source.line
      : Number(!a.source) - Number(!b.source)) || byKey(a, b),
};
export const BY_KEY: Order<Item> = { ...itemOrder([]), compare: byKey };

export function itemPage(
  graph: Graph,
  members: readonly Item[],
  args: PageArgs,
  order: Order<Item> = AS_WRITTEN,
): Page<ItemView> {
  return pageOf({ members, order, view: (item) => ({ graph, item }) }, args);
}
