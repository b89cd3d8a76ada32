import { typeOf } from '../model/type-definitions.js';
import { TrkError } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { changedParts, type Item } from '../model/item.js';
import { commitAt, versionsOf } from './history.js';
import type { Commit } from './prisma/client.js';
import type { Store } from './store.js';

export interface VersionInfo {
  readonly item: Item;
  readonly count: number;
  readonly commit: Commit;
  readonly previous: Item | undefined;
  readonly changeType: 'CREATE' | 'UPDATE' | 'MIGRATE';
  readonly changed: readonly string[];
  /** The type, when it changed in the same commit. */
  readonly migratedBy: Item | undefined;
}

/** Who made an item's version, and what they changed. */
export async function versionInfoOf(store: Store, graph: Graph, item: Item): Promise<VersionInfo> {
  const { project } = graph;
  const revisions = await versionsOf(store, graph, item);
  const revision = revisions.at(-1) ?? graph.revision;
  const [commit, before, after] = await Promise.all([
    commitAt(store, { project, revision }),
    store.graphs.at(project, revision - 1).catch(unlessPruned),
    store.graphs.at(project, revision),
  ]);
  const previous = before?.itemById(item.id);
  const type = typeOf(after, item);
  const migratedBy = previous && type && before?.item(type.key)?.version !== type.version ? type : undefined;
  const changeType = (before ? !previous : item.version === 1) ? 'CREATE' : migratedBy ? 'MIGRATE' : 'UPDATE';
  return {
    item,
    count: revisions.length,
    commit,
    previous,
    changeType,
    migratedBy,
    changed: previous ? changedParts(previous, item) : [],
  };
}

function unlessPruned(error: unknown): undefined {
  if (error instanceof TrkError && error.code === 'HISTORY_PRUNED') return undefined;
  throw error;
}
