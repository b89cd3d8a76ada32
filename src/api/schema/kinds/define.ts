import type { FieldMap, GenericFieldRef, ObjectFieldBuilder } from '@pothos/core';
import type { Graph } from '../../../model/graph.js';
import { numberField, textField, type Item } from '../../../model/item.js';
import type { BuiltInKind } from '../../../model/kinds.js';
import type { LinkType } from '../../../model/link.js';
import { byKey, joined, unique } from '../../../model/lists.js';
import type { SchemaTypes } from '../../builder.js';
import { pageArgs } from '../connections.js';
import { itemPage } from '../item-lists.js';
import {
  ItemConnection,
  ItemRef,
  itemView,
  kindConnection,
  KindRefs,
  NodeRef,
  type ItemView,
} from '../refs.js';

/** Finds the items that stand in some relation to one. Those of other kinds than the field's are left out. */
export type Relation = (graph: Graph, item: Item) => readonly Item[];

/** The items that this one links to. */
export function outward(...types: LinkType[]): Relation {
  return (graph, item) => joined(types.map((type) => graph.targets(item.key, type)));
}

/** The items that link to this one. */
export function inward(...types: LinkType[]): Relation {
  return (graph, item) => joined(types.map((type) => graph.referrers(item.key, type)));
}

type Field = GenericFieldRef<unknown>;

/** The usual sorts of field that a kind has. `t` is for any other. */
export interface KindFields {
  readonly t: ObjectFieldBuilder<SchemaTypes, ItemView>;
  readonly text: (name: string, description: string) => Field;
  readonly number: (name: string, description: string) => Field;
  readonly flag: (name: string, description: string) => Field;
  /** The related item of a kind. Of several, the first by key. */
  readonly one: (kind: BuiltInKind, relation: Relation, description: string) => Field;
  /** The related items of a kind, or with `any` of all kinds, in the order of the files. */
  readonly many: (kind: BuiltInKind | 'any', relation: Relation, description: string) => Field;
}

export function defineKind(
  kind: BuiltInKind,
  description: string,
  fields: (make: KindFields) => FieldMap,
): void {
  KindRefs[kind].implement({
    description,
    interfaces: [NodeRef, ItemRef],
    fields: (t) => fields(kindFields(t)),
  });
}

export function kindFields(t: KindFields['t']): KindFields {
  const related = (kind: BuiltInKind | 'any', relation: Relation, { graph, item }: ItemView): Item[] =>
    unique(relation(graph, item)).filter((other) => kind === 'any' || other.kind === kind);
  return {
    t,
    text: (name, description) =>
      t.string({ nullable: true, description, resolve: ({ item }) => textField(item, name) }),
    number: (name, description) =>
      t.float({ nullable: true, description, resolve: ({ item }) => numberField(item, name) }),
    flag: (name, description) =>
      t.boolean({
        nullable: true,
        description,
        resolve: ({ item }) => (typeof item.fields[name] === 'boolean' ? item.fields[name] : null),
      }),
    one: (kind, relation, description) =>
      t.field({
        type: KindRefs[kind],
        nullable: true,
        description,
        resolve: (view) => itemView(view.graph, related(kind, relation, view).sort(byKey)[0]),
      }),
    many: (kind, relation, description) =>
      t.field({
        type: kind === 'any' ? ItemConnection : kindConnection(kind),
        description,
        args: pageArgs(t),
        resolve: (view, args) => itemPage(view.graph, related(kind, relation, view), args),
      }),
  };
}
