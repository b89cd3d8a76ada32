// The types that many concepts point at. Each is given its fields in its own file; declaring them here keeps
// those files from importing each other in circles.
import type { ImplementableObjectRef } from '@pothos/core';
import type { Graph } from '../../model/graph.js';
import type { Item, Source } from '../../model/item.js';
import { KINDS, type BuiltInKind, type Kind } from '../../model/kinds.js';
import type { Link } from '../../model/link.js';
import { entryOf } from '../../model/lists.js';
import type { Run } from '../../model/run.js';
import { checkedRevision } from '../../store/history.js';
import type { Project } from '../../store/projects.js';
import type { Store } from '../../store/store.js';
import { builder, type SchemaTypes } from '../builder.js';
import { connectionOf, type ConnectionRef } from './connections.js';

/** Something together with the revision in which it was found, so that all that it leads to is of that revision. */
export type InGraph<T> = T & { readonly graph: Graph };

export type ItemView = InGraph<{ readonly item: Item }>;
export type LinkView = InGraph<{ readonly link: Link }>;
export type RunView = InGraph<{ readonly run: Run }>;

export interface ProjectView {
  readonly project: Project;
  readonly revision: number;
  /** Loads the graph, which a mere list of projects never needs. */
  readonly graph: () => Promise<Graph>;
}

export function projectView(store: Store, project: Project, at?: number | null): ProjectView {
  const revision = checkedRevision(project, at);
  let graph: Promise<Graph> | undefined;
  return { project, revision, graph: () => (graph ??= store.graphs.at(project, revision)) };
}

export function itemView(graph: Graph, item: Item | undefined): ItemView | undefined {
  return item && { graph, item };
}

/** `typeName` is given by `node`. A type that is an `Item` too lists that last, so that its resolvers win. */
export const NodeRef = builder.interfaceRef<object & { readonly typeName?: string }>('Node');
export const ProjectRef = builder.objectRef<ProjectView>('Project');
export const ItemRef = builder.interfaceRef<ItemView>('Item');
export const LinkRef = builder.objectRef<LinkView>('Link');
export const RunRef = builder.objectRef<RunView>('Run');
export const ItemConnection = connectionOf<ItemView>(ItemRef);
export const LinkConnection = connectionOf<LinkView>(LinkRef);

const TYPE_NAMES = new Map<Kind, string>(
  KINDS.map((kind) => [kind, kind.replace(/(?:^|_)(.)/g, (_, letter: string) => letter.toUpperCase())]),
);

/** `use_case` is the type `UseCase`. All of a project's own kinds are `CustomItem`. */
export function typeNameOf(kind: Kind): string {
  return TYPE_NAMES.get(kind) ?? 'CustomItem';
}

export const KindRefs = Object.fromEntries(
  KINDS.map((kind) => [kind, builder.objectRef<ItemView>(typeNameOf(kind))]),
) as Record<BuiltInKind, ImplementableObjectRef<SchemaTypes, ItemView>>;

const kindConnections = new Map<BuiltInKind, ConnectionRef<ItemView>>();

/** Made on first use, so that the schema has no connection that nothing returns. */
export function kindConnection(kind: BuiltInKind): ConnectionRef<ItemView> {
  return entryOf(kindConnections, kind, () => connectionOf<ItemView>(KindRefs[kind]));
}

export const SourceRef = builder.objectRef<Source>('Source').implement({
  description: 'A place in the repository.',
  fields: (t) => ({
    path: t.exposeString('path', {
      description: 'Relative to the root of the repository, with forward slashes.',
    }),
    line: t.exposeInt('line', { description: 'Counted from 1.' }),
  }),
});
