import type pg from 'pg';
import { isBranchName, parseSlug, refuseView } from '../model/branches.js';
import { invalid, TrkError } from '../model/errors.js';
import { checkStorable } from '../model/json.js';
import { notify } from './listener.js';
import { PROJECT_COLUMNS, projectsWhere } from './loaders.js';
import type { Project } from './prisma/client.js';
import { deleteProjectRows } from './project-tables.js';
import { emptyReceipts, mutationTransaction } from './receipts.js';
import type { Store } from './store.js';

export type { Project };

export interface ProjectDetails {
  readonly slug: string;
  readonly name?: string | null;
  readonly description?: string | null;
  readonly enforceGates?: boolean | null;
}

const SLUG = /^[A-Za-z0-9][\w.-]{0,99}$/;

/** Of a project, or of the view of a branch. */
export function isSlug(text: string): boolean {
  const { project, branch } = parseSlug(text);
  return SLUG.test(project) && (branch === undefined || isBranchName(branch));
}

export function noSuchProject(slug: string): TrkError {
  const { project, branch } = parseSlug(slug);
  const view = branch === undefined ? '' : ` with a view of the branch ${JSON.stringify(branch)}`;
  return new TrkError('NOT_FOUND', `There is no project ${JSON.stringify(project)}${view}.`);
}

export async function projectNamed(store: Store, slug: string): Promise<Project> {
  // One slug that Postgres refuses would fail the lookups of everyone else in its batch.
  const project = isSlug(slug) ? await store.loaders.project.load(slug) : undefined;
  if (!project) throw noSuchProject(slug);
  return project;
}

/** Without the views of their branches. */
export function listProjects(store: Store): Promise<Project[]> {
  return projectsWhere(store.readers, 'parent_id IS NULL');
}

export async function projectsByIds(store: Store, ids: readonly number[]): Promise<Project[]> {
  return (await Promise.all(ids.map((id) => store.loaders.projectById.load(id)))).flatMap(
    (project) => project ?? [],
  );
}

export async function createProject(store: Store, details: ProjectDetails): Promise<Project> {
  const { slug, name, description, enforceGates } = checked(details);
  return mutationTransaction(
    store,
    async (client) => {
      // Raw SQL: a first sync has no other need to start Prisma.
      const { rows } = await client.query<Project>(
        `INSERT INTO project (slug, name, description, enforce_gates) VALUES ($1, $2, $3, $4)
         ON CONFLICT DO NOTHING RETURNING ${PROJECT_COLUMNS}`,
        [slug, name ?? slug, description, enforceGates ?? false],
      );
      if (!rows[0]) throw new TrkError('ALREADY_EXISTS', `There is already a project "${slug}".`);
      return rows[0];
    },
    { pool: store.readers },
  );
}

export async function updateProject(store: Store, details: ProjectDetails): Promise<Project> {
  refuseView(details.slug, 'have settings of its own');
  const { id } = await projectNamed(store, details.slug);
  const { slug, name, description, enforceGates } = checked(details);
  return mutationTransaction(store, async (client) => {
    const data = {
      description,
      name: name === null ? slug : name,
      enforceGates: enforceGates === null ? false : enforceGates,
    };
    const [updated] = await store.prismaOn(client, (prisma) =>
      prisma.project.updateManyAndReturn({ where: { id }, data }),
    );
    if (!updated) throw noSuchProject(slug);
    await store.prismaOn(client, (prisma) => prisma.project.updateMany({ where: { parentId: id }, data }));
    return updated;
  });
}

/** Removes a project with all of its history and the views of its branches, and gives its slug. */
export async function deleteProject(store: Store, slug: string): Promise<string> {
  const { id } = await projectNamed(store, slug);
  await mutationTransaction(store, async (client) => {
    await deleteProjectsWhere(store, client, 'id = $1', id);
    await deleteProjectsWhere(store, client, 'parent_id = $1', id);
    return slug;
  });
  return slug;
}

export async function deleteProjectsWhere(
  store: Store,
  client: pg.ClientBase,
  condition: string,
  value: number,
): Promise<void> {
  // A project's row goes first: that waits for a commit under way, and holds off any other.
  const { rows } = await client.query<{ id: number }>(`DELETE FROM project WHERE ${condition} RETURNING id`, [
    value,
  ]);
  for (const { id } of rows) {
    await emptyReceipts(store, client, id);
    await deleteProjectRows(client, id);
    await notify(client, id);
    store.graphs.forget(id);
  }
}

export function checkSlug(slug: string): void {
  if (SLUG.test(slug)) return;
  throw invalid(
    `${JSON.stringify(slug)} cannot be a project's slug. Use up to 100 ASCII letters, digits, dots, ` +
      'hyphens and underscores, starting with a letter or digit.',
  );
}

function checked(details: ProjectDetails): ProjectDetails {
  checkSlug(details.slug);
  checkStorable('The name or description', [details.name ?? null, details.description ?? null]);
  return details;
}
