import { refuseView } from '../model/branches.js';
import { invalid } from '../model/errors.js';
import { listed } from '../model/lists.js';
import { checkedRevision } from './history.js';
import { copyInherited, SHARED_TABLES } from './inheritance.js';
import { projectsWhere } from './loaders.js';
import { deleteEndedRows } from './project-tables.js';
import type { Project } from './projects.js';
import { mutationTransaction } from './receipts.js';
import type { Store } from './store.js';

/** Removes what only revisions before `horizon` had. That revision and all later ones answer as they did. */
export function pruneHistory(
  store: Store,
  project: Project,
  horizon: number,
): Promise<{ horizon: number; rows: number }> {
  refuseView(project.slug, 'be pruned');
  return mutationTransaction(store, async (client) => {
    if (horizon <= project.horizon && horizon >= 0) return { horizon: project.horizon, rows: 0 };
    checkedRevision(project, horizon);
    const projectId = project.id;
    return store.prismaOn(client, async (prisma) => {
      await prisma.project.updateMany({
        where: { id: projectId, horizon: { lt: horizon } },
        data: { horizon },
      });
      const earlier = { projectId, revision: { lt: horizon } };
      const lost = await prisma.baseline.findMany({ where: earlier, orderBy: { name: 'asc' } });
      if (lost.length > 0) {
        throw invalid(
          `Nothing was pruned: that would lose the baselines ${listed(lost.map(({ name }) => name))}. Delete them first.`,
        );
      }
      // The views of branches keep what they inherit of the rows that go.
      for (const view of await projectsWhere(client, 'parent_id = $1 AND horizon < $2 FOR UPDATE', [
        projectId,
        horizon,
      ]))
        for (const table of SHARED_TABLES) await copyInherited(client, view, table, 'until <= $1', [horizon]);
      await prisma.figures.deleteMany({ where: earlier });
      const commits = await prisma.commit.deleteMany({ where: earlier });
      return { horizon, rows: commits.count + (await deleteEndedRows(client, projectId, horizon)) };
    });
  });
}
