// Raw SQL: Prisma has no window functions.
import type DataLoader from 'dataloader';
import type { Graph } from '../model/graph.js';
import { entryOf, groupBy } from '../model/lists.js';
import { batched } from './loaders.js';
import type { Store } from './store.js';

export interface PastPosition {
  readonly id: string;
  readonly revision: number;
  readonly at: Date;
  readonly x: number;
  readonly y: number;
  readonly zIndex: number;
}

const loaders = new WeakMap<Graph, DataLoader<string, PastPosition[]>>();

/** Each position that a placement has had up to a revision. Its rows are its history. */
export function positionsOf({ prisma }: Store, graph: Graph, id: string): Promise<PastPosition[]> {
  const load = async (ids: readonly string[]): Promise<(id: string) => PastPosition[]> => {
    const rows = await prisma.$queryRaw<PastPosition[]>`
      SELECT id, since AS revision, updated_at AS at, x, y, z_index AS "zIndex" FROM (
        SELECT *, (x, y, z_index) IS DISTINCT FROM (lag(x) OVER past, lag(y) OVER past, lag(z_index) OVER past) AS moved
        FROM placement WHERE project_id = ${graph.project.id} AND id = ANY (${ids}::text[]) AND since <= ${graph.revision}
        WINDOW past AS (PARTITION BY id ORDER BY since)
      ) AS versions WHERE moved`;
    const byId = groupBy(rows, (row) => row.id);
    return (each) => byId.get(each) ?? [];
  };
  return entryOf(loaders, graph, () => batched(load)).load(id);
}
