import { boardWithId } from '../../features/boards/ownership.js';
import { allows } from '../../model/access.js';
import { invalid, TrkError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { LinkType } from '../../model/link.js';
import { listed } from '../../model/lists.js';
import { graphOf } from '../../store/history.js';
import { holdersOf } from '../../store/holders.js';
import { listProjects, projectsByIds, type Project } from '../../store/projects.js';
import { requireRole } from '../access/rule.js';
import type { Context } from '../builder.js';
import { addressIn, type Address } from './cache-keys.js';

/** Each id may name another revision, which has to be loaded. */
export const MAX_IDS = 100;

/** The things of a graph that are nodes, each found by the names in its cache key. */
export const IN_GRAPH: Record<
  'Item' | 'Placement' | 'Board' | 'Link' | 'Run',
  (graph: Graph, names: readonly string[]) => { readonly graph: Graph; readonly item?: Item } | undefined
> = {
  Item(graph, [id = '']) {
    const item = graph.itemById(id.toLowerCase());
    return item && { graph, item };
  },
  Placement(graph, [id = '']) {
    const placement = graph.placement(id.toLowerCase());
    return placement && graph.item(placement.item) && { graph, placement };
  },
  Board: (graph, [id = '']) => boardWithId(graph, id),
  Link(graph, [from = '', type, to = '']) {
    const link = graph.link(type as LinkType, from, to);
    return link && { graph, link };
  },
  Run(graph, [subject = '', id]) {
    const run = graph.runs(subject).find((each) => each.id === id);
    return run && { graph, run };
  },
};

/** These had ids before there were cache keys, and their ids name no project. */
const WITH_OWN_IDS = ['Item', 'Placement', 'Board'] as const;

export interface Located extends Address {
  readonly project: Project;
}

/** Where each id leads. One in a project that the caller may not read leads nowhere, like one that is unknown. */
export async function locate(context: Context, ids: readonly string[]): Promise<(Located | undefined)[]> {
  if (ids.length > MAX_IDS) throw invalid(`\`nodes\` takes ${MAX_IDS} ids at most, not ${ids.length}.`);
  const holders = await graphsHolding(
    context,
    ids.filter((id) => !addressIn(id)),
  );
  return Promise.all(
    ids.map(async (id) => {
      const address = addressIn(id);
      if (!address) return onlyHolder(holders, id);
      const [project] = await projectsByIds(context.store, [address.view.projectId]);
      return project && (await mayRead(context, project)) ? { ...address, project } : undefined;
    }),
  );
}

function mayRead({ store, caller }: Context, { slug }: Project): Promise<boolean> {
  return requireRole(store, caller, slug, 'READER').then(
    () => true,
    (error: unknown) => {
      if (error instanceof TrkError && error.code === 'NOT_FOUND') return false;
      throw error;
    },
  );
}

interface Holder {
  readonly project: Project;
  readonly graph: Graph;
}

async function graphsHolding(context: Context, ids: readonly string[]): Promise<Holder[]> {
  if (ids.length === 0) return [];
  const { store, caller } = context;
  const readable = (await listProjects(store)).filter(({ id }) => allows(caller.grants, id, 'READER'));
  const holding = await holdersOf(
    store,
    readable.map(({ id }) => id),
    ids,
  );
  return Promise.all(
    readable
      .filter(({ id }) => holding.includes(id))
      .map(async (project) => ({ project, graph: await graphOf(store, project) })),
  );
}

/** A backup that is restored under another slug keeps its ids, so two projects can hold one. */
function onlyHolder(holders: readonly Holder[], id: string): Located | undefined {
  const found = holders.flatMap(({ project, graph }) =>
    WITH_OWN_IDS.filter((type) => IN_GRAPH[type](graph, [id])).map((type) => ({
      type,
      view: { projectId: project.id },
      names: [id],
      project,
    })),
  );
  if (found.length <= 1) return found[0];
  const candidates = found.map(({ project }) => project.slug);
  const message = `The id ${id} is in the projects ${listed(candidates)}. Give its \`cacheKey\` instead.`;
  throw new TrkError('AMBIGUOUS_REFERENCE', message, { candidates });
}
