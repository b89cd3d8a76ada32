import type { GraphQLResolveInfo } from 'graphql';
import { suppositionOf } from '../../core/editing/what-if.js';
import { invalid } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import { graphOf } from '../../store/history.js';
import { projectsByIds } from '../../store/projects.js';
import { builder, type Context } from '../builder.js';
import { cacheKeyOf, type View } from '../identity/cache-keys.js';
import { IN_GRAPH, locate, MAX_IDS, type Located } from '../identity/look-up.js';
import { isPresent, notePresent } from '../identity/present.js';
import { BoardRef } from './boards/refs.js';
import { ItemChangeRef } from './changes.js';
import { PlacementRef } from './collections/shapes.js';
import { CommitRef, commitView } from './history/commit.js';
import { ItemRef, itemView, LinkRef, NodeRef, ProjectRef, projectView, RunRef, typeNameOf } from './refs.js';

const ID = 'The same in every revision. Pass it to `node` for the present.';
const CACHE_KEY =
  "What a client's cache should store it under. It is steady for the present, and differs for each past revision, branch and what-if. Pass it to `node` for this very view.";

NodeRef.implement({
  description: 'Anything that `node` can fetch again, and that a cache can store by its `cacheKey`.',
  resolveType: ({ typeName }) => typeName,
  // Each type has resolvers of its own for these.
  fields: (t) => ({ id: t.id({ description: ID }), cacheKey: t.id({ description: CACHE_KEY }) }),
});

for (const ref of [ItemRef, ProjectRef, CommitRef, LinkRef, RunRef, PlacementRef, BoardRef])
  ref.addInterfaces([NodeRef]);

function viewOf(
  at: Pick<Graph, 'project' | 'revision'>,
  context: Context,
  { path }: GraphQLResolveInfo,
): View {
  const [projectId, variant] = [at.project.id, suppositionOf(at)];
  return !variant && isPresent(context, path, at.revision)
    ? { projectId }
    : { projectId, revision: at.revision, variant };
}

/** The options of a `cacheKey` field, for something that lies in a graph. */
const cacheKeyIn = <T extends { readonly graph: Graph }>(
  type: keyof typeof IN_GRAPH,
  namesOf: (view: T) => string[],
) => ({
  description: CACHE_KEY,
  resolve: (view: T, _: object, context: Context, info: GraphQLResolveInfo) =>
    cacheKeyOf({ type, view: viewOf(view.graph, context, info), names: namesOf(view) }),
});

/** What has no id of its own takes the cache key that it has in the present. */
const idOf = (type: string, { project }: Pick<Graph, 'project'>, names: string[] = []): string =>
  cacheKeyOf({ type, view: { projectId: project.id }, names });

builder.interfaceField(ItemRef, 'cacheKey', (t) => t.id(cacheKeyIn('Item', ({ item }) => [item.id])));
builder.objectField(BoardRef, 'cacheKey', (t) => t.id(cacheKeyIn('Board', ({ id }) => [id])));
builder.objectField(PlacementRef, 'cacheKey', (t) =>
  t.id(cacheKeyIn('Placement', ({ placement }) => [placement.id])),
);

const linkNames = ({ link }: typeof LinkRef.$inferType): string[] => [link.from, link.type, link.to];
builder.objectFields(LinkRef, (t) => ({
  id: t.id({ description: ID, resolve: (view) => idOf('Link', view.graph, linkNames(view)) }),
  cacheKey: t.id(cacheKeyIn('Link', linkNames)),
}));

const runNames = ({ run }: typeof RunRef.$inferType): string[] => [run.subject, run.id];
builder.objectFields(RunRef, (t) => ({
  id: t.id({ description: ID, resolve: (view) => idOf('Run', view.graph, runNames(view)) }),
  cacheKey: t.id(cacheKeyIn('Run', runNames)),
}));

builder.objectFields(ProjectRef, (t) => ({
  id: t.id({ description: ID, resolve: (view) => idOf('Project', view) }),
  cacheKey: t.id({
    description: CACHE_KEY,
    resolve: (view, _, context, info) =>
      cacheKeyOf({ type: 'Project', view: viewOf(view, context, info), names: [] }),
  }),
}));

builder.objectFields(CommitRef, (t) => ({
  id: t.id({ description: 'Pass it to `node`.', resolve: (at) => idOf('Commit', at, [String(at.revision)]) }),
  cacheKey: t.id({
    description: CACHE_KEY,
    // A commit that is news leads to the present, and one in the history to the past, so they are stored apart.
    resolve: (at, _, context, info) =>
      cacheKeyOf({
        type: 'Commit',
        view: { ...viewOf(at, context, info), variant: at.filterDigest },
        names: [String(at.revision)],
      }),
  }),
}));

builder.objectField(ItemChangeRef, 'current', (t) =>
  t.field({
    type: ItemRef,
    nullable: true,
    description: 'The item as it is now, however old the change. Ask for it to keep a cache in step.',
    async resolve({ graphs, before, after }, _, { store }) {
      const [project] = await projectsByIds(store, [graphs.after.project.id]);
      const graph = project && (await graphOf(store, project));
      return graph && itemView(graph, graph.itemById((after ?? before)?.id ?? ''));
    },
  }),
);

async function load(
  { store }: Context,
  { type, view, names, project }: Located,
): Promise<object | undefined> {
  if (type === 'Commit') {
    const revision = /^\d+$/.test(names[0] ?? '') ? Number(names[0]) : 0;
    const isKept = revision > project.horizon && revision <= project.revision;
    return isKept ? { ...commitView(project, revision), typeName: type } : undefined;
  }
  if (view.variant)
    throw invalid('That `cacheKey` is of a what-if, which is not stored. Ask `whatIf` again.');
  if (type === 'Project') return { ...projectView(store, project, view.revision), typeName: type };
  if (!Object.hasOwn(IN_GRAPH, type)) return undefined;
  const found = IN_GRAPH[type as keyof typeof IN_GRAPH](await graphOf(store, project, view.revision), names);
  return found && { ...found, typeName: found.item ? typeNameOf(found.item.kind) : type };
}

/** A commit is history, however it is named. */
const presentIn = ({ type, view, project }: Located): number | null =>
  type !== 'Commit' && view.revision === undefined ? project.revision : null;

builder.queryFields((t) => ({
  node: t.field({
    type: NodeRef,
    nullable: true,
    description: 'Something by its `id` or `cacheKey`. Null if there is none in a project that you may read.',
    args: { id: t.arg.id({ required: true, description: 'An `id` for the present, or a `cacheKey`.' }) },
    async resolve(_, { id }, context, { path }) {
      const [located] = await locate(context, [id]);
      if (located) notePresent(context, path, presentIn(located));
      return located && load(context, located);
    },
  }),
  nodes: t.field({
    type: [NodeRef],
    nullable: { list: false, items: true },
    description: 'As `node`, for each id in order.',
    args: { ids: t.arg.idList({ required: true, description: `${MAX_IDS} at most.` }) },
    resolve: async (_, { ids }, context, { path }) =>
      Promise.all(
        (await locate(context, ids)).map(async (located, index) => {
          if (located) notePresent(context, path, presentIn(located), index);
          return (located && (await load(context, located))) ?? null;
        }),
      ),
  }),
}));
