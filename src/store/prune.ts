import { invalid } from '../model/errors.js';
import { listed } from '../model/lists.js';
import { checkedRevision } from './history.js';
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
      const commits = await prisma.commit.deleteMany({ where: earlier });
      return { horizon, rows: commits.count + (await deleteEndedRows(client, projectId, horizon)) };
    });
  });
}
