// Raw SQL: versions are grouped over a list of keys and joined to their project, which Prisma cannot express.
import type DataLoader from 'dataloader';
import { changesBetween, type GraphChanges } from '../core/analysis/changes.js';
import { TrkError } from '../model/errors.js';
import type { Graph, ProjectName } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { groupBy } from '../model/lists.js';
import { checkKept } from './horizon.js';
import { baseOf } from './inheritance.js';
import { batched, type AtRevision } from './loaders.js';
import type { Baseline, Commit, PrismaClient } from './prisma/client.js';
import { noSuchProject } from './projects.js';
import type { Store } from './store.js';

export interface HistoryLoaders {
  readonly baselines: DataLoader<number, Baseline[]>;
  /** The revisions at which each version of an item began, up to a given one. Oldest first. */
  readonly versions: DataLoader<AtRevision & { readonly key: string; readonly id: string }, number[]>;
}

export function createHistoryLoaders(prisma: PrismaClient): HistoryLoaders {
  return {
    baselines: batched(async (projectIds) => {
      const baselines = await prisma.baseline.findMany({ where: { projectId: { in: [...projectIds] } } });
      return (id) => baselines.filter(({ projectId }) => projectId === id);
    }),

    versions: batched(async (keys) => {
      // A version that began before the history was pruned is first seen at the horizon.
      const rows = await prisma.$queryRaw<{ item: string; since: number }[]>`
        SELECT project_id || ' ' || item.id AS item, greatest(min(since), min(horizon)) AS since
        FROM item JOIN project ON project.id = project_id
        WHERE (project_id, key) IN (
          SELECT * FROM unnest(${keys.map((key) => key.projectId)}::int[], ${keys.map(({ key }) => key)}::text[])
        )
        GROUP BY project_id, item.id, version ORDER BY 2`;
      const byItem = groupBy(rows, (row) => row.item);
      return ({ projectId, id, revision }) =>
        (byItem.get(`${projectId} ${id}`) ?? []).map((row) => row.since).filter((since) => since <= revision);
    }),
  };
}

type Head = ProjectName & { readonly revision: number; readonly horizon: number };

/** The revision asked for, or the latest when none is. One that is not committed yet, or is pruned, is refused. */
export function checkedRevision(project: Head, at?: number | null): number {
  const revision = at ?? project.revision;
  if (revision < 0 || revision > project.revision) {
    const message = `Project "${project.slug}" has no revision ${revision}. Its latest is ${project.revision}.`;
    throw new TrkError('NOT_FOUND', message);
  }
  checkKept(project, revision);
  return revision;
}

export function graphOf(store: Store, project: Head, at?: number | null): Promise<Graph> {
  return store.graphs.at(project, checkedRevision(project, at));
}

export async function changesOf(store: Store, project: ProjectName, revision: number): Promise<GraphChanges> {
  const [before, after] = await Promise.all([
    store.graphs.at(project, revision - 1),
    store.graphs.at(project, revision),
  ]);
  return changesBetween(before, after);
}

export async function commitAt(
  store: Store,
  { project, revision }: Pick<Graph, 'project' | 'revision'>,
): Promise<Commit> {
  const commit = await store.loaders.commit.load({ projectId: project.id, revision });
  if (!commit) throw noSuchProject(project.slug);
  return commit;
}

export async function versionsOf(
  store: Store,
  { project, revision }: Graph,
  { key, id }: Item,
): Promise<number[]> {
  const own = await store.loaders.versions.load({ projectId: project.id, revision, key, id });
  // An inherited item is first seen where the view began.
  const base = baseOf(project);
  return own.length === 0 && base ? [base.revision] : own;
}
