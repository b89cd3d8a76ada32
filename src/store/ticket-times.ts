// Raw SQL: each row is compared with the one before it, which Prisma cannot do.
import type { TicketTimes } from '../features/delivery/throughput.js';
import type { Graph } from '../model/graph.js';
import { entryOf } from '../model/lists.js';
import { baseOf } from './inheritance.js';
import type { Store } from './store.js';

const known = new WeakMap<Graph, Promise<TicketTimes>>();

/**
 * When a replayed history shows each ticket first under way, and last done. Nothing is known of what the first
 * revision found, and a project that was not replayed knows only when it happened to be synced.
 */
export function ticketTimesOf(store: Store, graph: Graph): Promise<TicketTimes> {
  const { projectId, revision } = baseOf(graph.project) ?? {
    projectId: graph.project.id,
    revision: graph.revision,
  };
  const load = async (): Promise<TicketTimes> => {
    const { rows } = await store.readers.query<{ key: string; started: Date | null; completed: Date | null }>(
      `SELECT key, min(at) FILTER (WHERE phase = 'ACTIVE') AS started, max(at) FILTER (WHERE phase = 'DONE') AS completed
       FROM (
         SELECT key, since, phase, lag(phase) OVER (PARTITION BY key ORDER BY since) AS earlier FROM item
         WHERE project_id = $1 AND kind = 'ticket' AND since <= $2 AND (SELECT replayed > 0 FROM project WHERE id = $1)
       ) AS versions JOIN commit ON project_id = $1 AND revision = since
       WHERE phase IS DISTINCT FROM earlier AND since > (SELECT greatest(horizon, 1) FROM project WHERE id = $1)
       GROUP BY key`,
      [projectId, revision],
    );
    return new Map(
      rows.map(({ key, started, completed }) => [
        key,
        { started_at: started?.getTime(), completed_at: completed?.getTime() },
      ]),
    );
  };
  return entryOf(known, graph, () =>
    load().catch((error: unknown) => {
      known.delete(graph);
      throw error;
    }),
  );
}
