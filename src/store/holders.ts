import { specKey } from '../features/boards/ownership.js';
import { unique } from '../model/lists.js';
import type { Store } from './store.js';
import { FOREVER } from './tables.js';

const UUID = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const ULID = /^[0-9A-Z]{26}$/;

/**
 * Those of some projects that now hold an item, a placement or a board with one of some ids. No index of items is on
 * their ids, since it would slow every sync, so this reads the current rows of those projects.
 */
export async function holdersOf(
  { prisma }: Store,
  projectIds: readonly number[],
  ids: readonly string[],
): Promise<number[]> {
  const uuids = ids.filter((id) => UUID.test(id)).map((id) => id.toLowerCase());
  const boards = ids.filter((id) => ULID.test(id)).map(specKey);
  if (uuids.length + boards.length === 0) return [];
  if (projectIds.length <= 1) return [...projectIds];
  const current = { projectId: { in: [...projectIds] }, until: FOREVER };
  const select = { projectId: true };
  const rows = await Promise.all([
    prisma.item.findMany({
      where: { ...current, OR: [{ id: { in: uuids } }, { key: { in: boards } }] },
      select,
    }),
    prisma.placement.findMany({ where: { ...current, id: { in: uuids } }, select }),
  ]);
  return unique(rows.flat().map(({ projectId }) => projectId));
}
