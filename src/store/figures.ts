// The headline figures of revisions, kept so that listing projects loads no graph. Raw SQL: every sync writes them.
import type DataLoader from 'dataloader';
import type pg from 'pg';
import { figuresSteps, type Figures } from '../core/analysis/figures.js';
import type { Graph } from '../model/graph.js';
import { groupBy } from '../model/lists.js';
import { runYielding } from '../model/scheduler.js';
import { VERSION } from '../model/version.js';
import { batched, type AtRevision } from './loaders.js';
import type { Project } from './prisma/client.js';
import type { Store } from './store.js';

export const TREND_POINTS = 20;

type Kept = Figures & { readonly release: string };

export interface FigureLoaders {
  /** Evenly spaced among those kept up to a revision, with the first and the last. Oldest first. */
  readonly figures: DataLoader<AtRevision, Kept[]>;
}

export function createFigureLoaders(pool: pg.Pool): FigureLoaders {
  const nameOf = ({ projectId, revision }: AtRevision): string => `${projectId} ${revision}`;
  return {
    figures: batched(async (keys) => {
      const wanted = [...new Map(keys.map((key) => [nameOf(key), key])).values()];
      const { rows } = await pool.query<Kept & { name: string }>(
        `SELECT id || ' ' || up_to AS name, revision, release, requirements, covered, use_cases AS "useCases", ready
         FROM unnest($1::int[], $2::int[]) AS wanted (id, up_to), LATERAL (
           SELECT *, row_number() OVER (ORDER BY revision) - 1 AS place, greatest(count(*) OVER () - 1, 1) AS last
           FROM figures WHERE project_id = id AND revision <= up_to
         ) AS kept
         WHERE place = 0 OR place * $3 / last > (place - 1) * $3 / last ORDER BY revision`,
        [wanted.map((key) => key.projectId), wanted.map((key) => key.revision), TREND_POINTS - 1],
      );
      const byName = groupBy(rows, (row) => row.name);
      return (key) => byName.get(nameOf(key)) ?? [];
    }),
  };
}

/** Outside a commit this gives way to one that is under way, and to a deletion: the figures can be worked out again. */
export async function keepFigures(client: pg.ClientBase | pg.Pool, graph: Graph): Promise<Figures> {
  const figures = await runYielding(figuresSteps(graph));
  const { revision, requirements, covered, useCases, ready } = figures;
  await client.query(
    `INSERT INTO figures (project_id, revision, release, requirements, covered, use_cases, ready)
     SELECT id, $2, $3, $4, $5, $6, $7 FROM project WHERE id = $1 AND $2 > 0 FOR KEY SHARE SKIP LOCKED
     ON CONFLICT (project_id, revision) DO UPDATE
     SET release = $3, requirements = $4, covered = $5, use_cases = $6, ready = $7`,
    [graph.project.id, revision, VERSION, requirements, covered, useCases, ready],
  );
  return figures;
}

/** Ends with the figures of `revision`. Its graph is loaded only if this release has not worked them out before. */
export async function trendOf(store: Store, project: Project, revision: number): Promise<Figures[]> {
  const kept = await store.loaders.figures.load({ projectId: project.id, revision });
  const last = kept.at(-1);
  if (last?.revision === revision && last.release === VERSION) return kept;
  const latest = await keepFigures(store.readers, await store.graphs.at(project, revision));
  return [...kept.filter((each) => each.revision < revision).slice(0, TREND_POINTS - 1), latest];
}
