// Raw SQL: a view starts as a copy of rows within Postgres, under its parent's lock.
import type pg from 'pg';
import { branchSlug, checkBranchName, checkSourceName, refuseView } from '../model/branches.js';
import { TrkError } from '../model/errors.js';
import { PROJECT_COLUMNS, projectsWhere } from './loaders.js';
import { projectTables } from './project-tables.js';
import { deleteProject, deleteProjectsWhere, noSuchProject, projectNamed, type Project } from './projects.js';
import { mutationTransaction } from './receipts.js';
import { repositoryOf, setTrackedBranch } from './repositories.js';
import type { Store } from './store.js';
import { FOREVER } from './tables.js';

export const UNUSED_DAYS = 30;
const DAY = 86_400_000;
const USUAL_DEFAULTS = ['main', 'master'];

/** The rows that a view copies from its parent, besides those that it inherits. `$3` is the revision that it begins at. */
const COPIED: Readonly<Record<string, string>> = {
  file: 'true',
  repository: 'true',
  commit: 'revision = $3',
  placement: `until = ${FOREVER}`,
  indexed_value: `until = ${FOREVER}`,
  board_event: 'true',
  board_snapshot: 'true',
};

export interface BranchRequest {
  readonly project: string;
  readonly branch: string;
  readonly defaultBranch?: string | null;
  readonly source?: string | null;
}

/** The project that takes a branch's syncs: the tracked one, or a view, which is made if need be. */
export async function openBranch(store: Store, request: BranchRequest): Promise<Project> {
  const { project: slug, branch, defaultBranch } = request;
  const source = request.source ?? '';
  refuseView(slug, 'have branches');
  checkBranchName(branch);
  if (typeof defaultBranch === 'string') checkBranchName(defaultBranch);
  if (typeof request.source === 'string') checkSourceName(source);
  const { id } = await projectNamed(store, slug);
  return mutationTransaction(store, async (client) => {
    const [parent] = await projectsWhere(client, 'id = $1 FOR UPDATE', [id]);
    if (!parent) throw noSuchProject(slug);
    await deleteProjectsWhere(
      store,
      client,
      `parent_id = $1 AND used_at < now() - interval '${UNUSED_DAYS} days'`,
      id,
    );

    let tracked = (await repositoryOf(client, id, source))?.trackedBranch ?? undefined;
    if (tracked === undefined) {
      // Files that are there already came from some branch, and only a default one can be taken to be that.
      const { rowCount } = await client.query(
        'SELECT FROM file WHERE project_id = $1 AND source = $2 LIMIT 1',
        [id, source],
      );
      tracked = defaultBranch ?? (rowCount === 0 || USUAL_DEFAULTS.includes(branch) ? branch : undefined);
      if (tracked !== undefined) await setTrackedBranch(client, id, source, tracked);
    }
    if (tracked === branch) return parent;
    const { rows } = await client.query<Project>(
      `UPDATE project SET used_at = now() WHERE slug = $1 RETURNING ${PROJECT_COLUMNS}`,
      [branchSlug(slug, branch)],
    );
    return rows[0] ?? createView(client, parent, branch);
  });
}

async function createView(client: pg.ClientBase, parent: Project, branch: string): Promise<Project> {
  const view = await insertView(client, parent.id, branch, {
    revision: parent.revision,
    horizon: parent.revision,
  });
  for (const { name, columns } of await projectTables(client)) {
    const condition = COPIED[name];
    if (condition === undefined) continue;
    const list = columns.map((column) => `"${column}"`).join(', ');
    await client.query(
      `INSERT INTO "${name}" (project_id, ${list}) SELECT $2, ${list} FROM "${name}" WHERE project_id = $1 AND ${condition}`,
      [parent.id, view.id, ...(condition.includes('$3') ? [parent.revision] : [])],
    );
  }
  // A branch may well be behind its parent's commit, so its first sync has none to be newer than.
  await client.query(
    'UPDATE repository SET directory = NULL, git_commit = NULL, committed_at = NULL WHERE project_id = $1',
    [view.id],
  );
  return view;
}

export async function insertView(
  client: pg.ClientBase,
  parentId: number,
  branch: string,
  { revision, horizon }: Pick<Project, 'revision' | 'horizon'>,
): Promise<Project> {
  checkBranchName(branch);
  const { rows } = await client.query<Project>(
    `INSERT INTO project (slug, name, description, enforce_gates, parent_id, revision, horizon, used_at)
     SELECT slug || $2, name, description, enforce_gates, id, $3, $4, now() FROM project WHERE id = $1
     RETURNING ${PROJECT_COLUMNS}`,
    [parentId, branchSlug('', branch), revision, horizon],
  );
  return rows[0] as Project;
}

/** A project, or with a branch that it does not track, the view of that. Asking for a view keeps it from expiring. */
export async function projectOnBranch(store: Store, slug: string, branch?: string | null): Promise<Project> {
  let project = await projectNamed(store, slug);
  if (typeof branch === 'string') {
    refuseView(slug, 'have branches');
    const tracked = (await repositoryOf(store.readers, project.id, ''))?.trackedBranch;
    if (tracked !== branch) project = await projectNamed(store, branchSlug(slug, branch));
  }
  if (project.usedAt && Date.now() - project.usedAt.getTime() > DAY) {
    await store.readers.query(
      'UPDATE project SET used_at = now() WHERE id = (SELECT id FROM project WHERE id = $1 FOR UPDATE SKIP LOCKED)',
      [project.id],
    );
  }
  return project;
}

export function expiryOf({ usedAt }: Project): number | null {
  return usedAt ? usedAt.getTime() + UNUSED_DAYS * DAY : null;
}

/** Gives the view's slug. */
export function deleteBranch(store: Store, project: string, branch: string): Promise<string> {
  refuseView(project, 'have branches');
  return deleteProject(store, branchSlug(project, branch));
}

export async function trackBranch(
  store: Store,
  request: Omit<BranchRequest, 'defaultBranch'>,
): Promise<Project> {
  const { project: slug, branch, source } = request;
  refuseView(slug, 'track another branch');
  checkBranchName(branch);
  if (typeof source === 'string') checkSourceName(source);
  const { id } = await projectNamed(store, slug);
  return mutationTransaction(store, async (client) => {
    const [project] = await projectsWhere(client, 'id = $1 FOR UPDATE', [id]);
    if (!project) throw noSuchProject(slug);
    const [view] = await projectsWhere(client, 'slug = $1', [branchSlug(slug, branch)]);
    if (view)
      throw new TrkError(
        'ALREADY_EXISTS',
        `"${slug}" has a view of ${branch}, which would be hidden. Delete that first.`,
      );
    await setTrackedBranch(client, id, source ?? '', branch);
    // The new branch need not descend from the last commit of the old one.
    await client.query(
      'UPDATE repository SET git_commit = NULL, committed_at = NULL WHERE project_id = $1 AND source = $2',
      [id, source ?? ''],
    );
    return project;
  });
}
