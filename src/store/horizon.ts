// Raw SQL: every command loads a graph, and has no other need to start Prisma (docs/performance.md).
import type pg from 'pg';
import { parseSlug } from '../model/branches.js';
import { TrkError } from '../model/errors.js';
import type { ProjectName } from '../model/graph.js';

/** Revision 0 is empty in every project, so it needs no history. */
export function checkKept(
  { slug, horizon }: { readonly slug: string; readonly horizon: number },
  revision: number,
): void {
  if (revision !== 0 && revision < horizon) throw pruned(slug, horizon);
}

export function pruned(slug: string, horizon: number): TrkError {
  const { project, branch } = parseSlug(slug);
  const message =
    branch === undefined
      ? `The history of "${slug}" before revision ${horizon} has been pruned. Start again from that revision or a later one.`
      : `The view of ${branch} began at revision ${horizon}. Ask "${project}" itself for what came before.`;
  return new TrkError('HISTORY_PRUNED', message, { horizon });
}

export async function horizonOf(pool: pg.Pool, { id, slug }: ProjectName): Promise<number> {
  const { rows } = await pool.query<{ horizon: number }>('SELECT horizon FROM project WHERE id = $1', [id]);
  if (!rows[0]) throw new TrkError('NOT_FOUND', `There is no project ${JSON.stringify(slug)}.`);
  return rows[0].horizon;
}
