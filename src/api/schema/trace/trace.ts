import type { Direction } from '../../../core/analysis/lineage.js';
import { MAX_PATHS, pathsBetween, type Path, type Paths } from '../../../core/analysis/paths.js';
import { onlyKinds, traceOf, type Trace } from '../../../core/analysis/trace.js';
import { invalid } from '../../../model/errors.js';
import type { Graph } from '../../../model/graph.js';
import type { Item } from '../../../model/item.js';
import { itemNamed, kindIn } from '../../../model/references.js';
import { builder, described } from '../../builder.js';
import { pageOf, type Order, type Page } from '../../paging.js';
import { connectionOf, pageArgs, type ArgSource } from '../connections.js';
import { itemPage } from '../item-lists.js';
import { linkPage } from '../link.js';
import { ItemConnection, ItemRef, LinkConnection, LinkRef, ProjectRef, type InGraph } from '../refs.js';

export const TraceDirection = builder.enumType('TraceDirection', {
  description: 'Which way along the lineage.',
  values: described({
    UP: 'Toward strategy: why does this exist?',
    DOWN: 'Toward code and proof: what came of it?',
  }),
});

type EntryView = InGraph<{ readonly item: Item; readonly depth: number }>;

const TraceEntryRef = builder.objectRef<EntryView>('TraceEntry').implement({
  description: 'An item of a trace, with its distance from the root.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: 'The item.', resolve: (entry) => entry }),
    depth: t.exposeInt('depth', { description: 'The fewest links that lead to it.' }),
  }),
});
const TraceEntryConnection = connectionOf<EntryView>(TraceEntryRef);

function nearestFirst({ depths }: Trace): Order<Item> {
  return { name: 'trace', position: (item) => [depths.get(item) ?? 0, item.key] };
}

export const TraceRef = builder.objectRef<InGraph<Trace>>('Trace').implement({
  description:
    'All that lies upstream or downstream of an item. It goes one way only, so it never reaches siblings.',
  fields: (t) => ({
    root: t.field({
      type: ItemRef,
      description: 'Where it starts.',
      resolve: ({ graph, root }) => ({ graph, item: root }),
    }),
    direction: t.expose('direction', { type: TraceDirection, description: 'Which way it goes.' }),
    items: t.field({
      type: ItemConnection,
      description: 'The items reached, nearest first. The root is not among them.',
      args: pageArgs(t),
      resolve: (trace, args) => itemPage(trace.graph, [...trace.depths.keys()], args, nearestFirst(trace)),
    }),
    entries: t.field({
      type: TraceEntryConnection,
      description: 'The same items, each with its depth.',
      args: pageArgs(t),
      resolve(trace, args) {
        const view = (item: Item): EntryView => ({
          graph: trace.graph,
          item,
          depth: trace.depths.get(item) ?? 0,
        });
        return pageOf({ members: [...trace.depths.keys()], order: nearestFirst(trace), view }, args);
      },
    }),
    links: t.field({
      type: LinkConnection,
      description: 'The links followed among the root and those items. None of them dangles.',
      args: pageArgs(t),
      resolve: ({ graph, links }, args) => linkPage(graph, links, args),
    }),
  }),
});

export function checkedDepth(name: string, depth: number | null | undefined): number | undefined {
  if (typeof depth === 'number' && depth < 1)
    throw invalid(`\`${name}\` must be 1 or more, but is ${depth}.`);
  return depth ?? undefined;
}

interface TraceArgs {
  readonly direction: Direction;
  readonly depth?: number | null;
  readonly kinds?: readonly string[] | null;
}

function traceView(graph: Graph, root: Item, { direction, depth, kinds }: TraceArgs): InGraph<Trace> {
  const trace = traceOf(graph, root, direction, checkedDepth('depth', depth));
  return {
    graph,
    ...(kinds
      ? onlyKinds(
          trace,
          kinds.map((kind) => kindIn(graph, kind)),
        )
      : trace),
  };
}

const traceArgs = (t: ArgSource) => ({
  direction: t.arg({ type: TraceDirection, required: true, description: 'Which way to go.' }),
  depth: t.arg.int({ description: 'The most links to follow. No limit, unless given.' }),
  kinds: t.arg.stringList({
    description: 'Show only items of these kinds. The trace still passes through others.',
  }),
});

builder.interfaceField(ItemRef, 'trace', (t) =>
  t.field({
    type: TraceRef,
    description: 'Its lineage, one way.',
    args: traceArgs(t),
    resolve: ({ graph, item }, args) => traceView(graph, item, args),
  }),
);

const PathRef = builder.objectRef<InGraph<Path>>('Path').implement({
  description: 'One way in which an item descends from another.',
  fields: (t) => ({
    direction: t.expose('direction', {
      type: TraceDirection,
      description: 'Which way it runs, from its first item.',
    }),
    length: t.int({ description: 'The number of its links.', resolve: ({ links }) => links.length }),
    items: t.field({
      type: [ItemRef],
      description: 'In order, with both ends.',
      resolve: ({ graph, items }) => items.map((item) => ({ graph, item })),
    }),
    links: t.field({
      type: [LinkRef],
      description: 'In order.',
      resolve: ({ graph, links }) => links.map((link) => ({ graph, link })),
    }),
  }),
});

const PathConnection = connectionOf<InGraph<Path>>(PathRef);

builder.objectField(PathConnection, 'truncated', (t) =>
  t.boolean({
    description: `Whether there may be more paths. The search stops at ${MAX_PATHS}, or sooner in a dense tangle.`,
    resolve: (page) => (page as Page<unknown> & Pick<Paths, 'truncated'>).truncated,
  }),
);

const SHORTEST_FIRST: Order<Path> = {
  name: 'paths',
  position: ({ direction, items, links }) => [
    links.length,
    links.map(({ type }, at) => `${items[at + 1]?.key} ${type}`).join('\n'),
    direction,
  ],
};

builder.objectFields(ProjectRef, (t) => ({
  trace: t.field({
    type: TraceRef,
    description: 'The lineage of an item, one way. NOT_FOUND if there is no such item.',
    args: { key: t.arg.string({ required: true, description: 'Where to start.' }), ...traceArgs(t) },
    resolve: (project, args) =>
      project.graph().then((graph) => traceView(graph, itemNamed(graph, args.key), args)),
  }),
  paths: t.field({
    type: PathConnection,
    description:
      'The lineage paths between two items, shortest first. Empty when neither descends from the other.',
    args: {
      ...pageArgs(t),
      from: t.arg.string({ required: true, description: 'Where each path starts.' }),
      to: t.arg.string({ required: true, description: 'Where it ends, upstream or downstream.' }),
      maxLength: t.arg.int({ description: 'The most links in a path. No limit, unless given.' }),
    },
    async resolve(project, args) {
      const graph = await project.graph();
      const [from, to] = [itemNamed(graph, args.from), itemNamed(graph, args.to)];
      const { paths, truncated } = pathsBetween(graph, from, to, checkedDepth('maxLength', args.maxLength));
      return {
        ...pageOf({ members: paths, order: SHORTEST_FIRST, view: (path) => ({ graph, ...path }) }, args),
        truncated,
      };
    },
  }),
}));
