// Raw SQL: a commit locks its project's row, which Prisma cannot do.
import type pg from 'pg';
import { changesBetween } from '../core/analysis/changes.js';
import { coverageSteps } from '../core/analysis/coverage.js';
import { Draft } from '../core/editing/draft.js';
import { precomputeSteps } from '../core/incremental-cache.js';
import { auditor, EDIT_GUARDS } from '../features/index.js';
import { isEmpty } from '../model/delta.js';
import { differenceSteps } from '../model/difference.js';
import type { Graph, ProjectName } from '../model/graph.js';
import { checkStorable } from '../model/json.js';
import { runDuring, runYielding, type Steps } from '../model/scheduler.js';
import { blobsAmong } from './blobs.js';
import { baseOf } from './inheritance.js';
import { projectsWhere } from './loaders.js';
import { isSlug, noSuchProject } from './projects.js';
import { mutationTransaction, type Receipt } from './receipts.js';
import { writeRevision } from './revision-rows.js';
import type { Store } from './store.js';
import { MANY_ITEMS, WriteAhead } from './write-ahead.js';

export interface CommitRequest<T> {
  readonly project: string;
  readonly actor: string;
  readonly gitCommit?: string | null;
  /** When it counts as made. Now, unless given. */
  readonly at?: Date;
  /** Makes the change on the draft. Whatever it does with `client` is part of the same transaction. */
  edit(draft: Draft, client: pg.ClientBase, ahead: WriteAhead): T | Promise<T>;
  summarise(result: T): string;
  /** The last thing in the transaction, once the graph is checked and written. */
  finish?(committed: Committed<T>, client: pg.ClientBase): Promise<void>;
}

export interface Committed<T> {
  readonly result: T;
  readonly before: Graph;
  /** The same graph as `before` when the edit changed nothing. No revision is made then. */
  readonly graph: Graph;
}

// [[spec:sharing#durable]]
/**
 * The one way in which a graph changes. The project's row lock puts commits in a line across all servers, so
 * the order of revisions is the order in which they became visible.
 */
export async function commit<T>(store: Store, request: CommitRequest<T>): Promise<Committed<T>> {
  const work = async (client: pg.ClientBase): Promise<Committed<T>> => {
    const [project] = await projectsWhere(client, 'slug = $1 FOR UPDATE', [
      isSlug(request.project) ? request.project : '',
    ]);
    if (!project) throw noSuchProject(request.project);

    const before = await store.graphs.at(project, project.revision);
    const draft = new Draft(before, request.at?.getTime() ?? Date.now(), project, EDIT_GUARDS);
    const ahead = new WriteAhead(client, draft);
    // A rollback must not overtake a write that is under way.
    return commitDraft(store, request, client, draft, ahead).finally(() =>
      ahead.done().catch(() => undefined),
    );
  };
  const committed = await mutationTransaction(store, work, { receiptOf });
  if (committed.graph !== committed.before) store.graphs.keep(committed.graph);
  return committed;
}

async function commitDraft<T>(
  store: Store,
  request: CommitRequest<T>,
  client: pg.ClientBase,
  draft: Draft,
  ahead: WriteAhead,
): Promise<Committed<T>> {
  const before = draft.base;
  const result = await request.edit(draft, client, ahead);
  const blobOwner = baseOf(before.project)?.projectId ?? before.project.id;
  for (const guard of draft.guards)
    await guard.beforeCommit?.(draft, (hashes) =>
      ahead.done().then(() => blobsAmong(store, client, blobOwner, hashes)),
    );
  const delta = await runYielding(differenceSteps(before, draft.graph));
  const finish = async (graph: Graph): Promise<Committed<T>> => {
    await request.finish?.({ result, before, graph }, client);
    return { result, before, graph };
  };
  if (isEmpty(delta)) return ahead.unwritten(delta).then(() => finish(before));

  const { actor, gitCommit = null } = request;
  const summary = request.summarise(result);
  checkStorable('The actor, summary or git commit', [actor, summary, gitCommit]);
  // While Postgres writes, this process is free to work out what will be asked of the new revision.
  const meanwhile =
    delta.items.added.length > MANY_ITEMS ? syncSummarySteps(draft) : precomputeSteps(draft.graph);
  const writing = ahead
    .unwritten(delta)
    .then((rest) => writeRevision(client, draft, delta, { actor, summary, gitCommit }, rest));
  await runDuring(writing, meanwhile);
  return finish(draft.graph);
}

function receiptOf({ result, before, graph }: Committed<unknown>): Receipt {
  return { result, commit: { projectId: graph.project.id, before: before.revision, after: graph.revision } };
}

/** What an earlier `commit` returned. */
export async function committedBefore<T>(
  store: Store,
  named: ProjectName,
  revisions: { readonly before: number; readonly after: number },
  result: T,
): Promise<Committed<T>> {
  const project = (await store.loaders.projectById.load(named.id)) ?? named;
  const before = await store.graphs.at(project, revisions.before);
  return {
    result,
    before,
    graph: revisions.after === before.revision ? before : await store.graphs.at(project, revisions.after),
  };
}

/** A large commit is mostly a sync, whose report says what changed and what was found. */
function* syncSummarySteps({ base, graph }: Draft): Steps {
  yield* coverageSteps(graph);
  yield* auditor.auditSteps(graph);
  changesBetween(base, graph);
}
