import { invalid, TrkError } from '../model/errors.js';
import { checkStorable } from '../model/json.js';
import { CHANNEL } from './listener.js';
import { PROJECT_COLUMNS, projectsWhere } from './loaders.js';
import type { Project } from './prisma/client.js';
import { projectTables } from './project-tables.js';
import { emptyReceipts, recorded } from './receipts.js';
import type { Store } from './store.js';

export type { Project };

export interface ProjectDetails {
  readonly slug: string;
  readonly name?: string | null;
  readonly description?: string | null;
  readonly enforceGates?: boolean | null;
}

export function isSlug(text: string): boolean {
  return /^[A-Za-z0-9][\w.-]{0,99}$/.test(text);
}

export function noSuchProject(slug: string): TrkError {
  return new TrkError('NOT_FOUND', `There is no project ${JSON.stringify(slug)}.`);
}

export async function projectNamed(store: Store, slug: string): Promise<Project> {
  // One slug that Postgres refuses would fail the lookups of everyone else in its batch.
  const project = isSlug(slug) ? await store.loaders.project.load(slug) : undefined;
  if (!project) throw noSuchProject(slug);
  return project;
}

export function listProjects(store: Store): Promise<Project[]> {
  return projectsWhere(store.readers, 'true');
}

export async function projectsByIds(store: Store, ids: readonly number[]): Promise<Project[]> {
  return (await Promise.all(ids.map((id) => store.loaders.projectById.load(id)))).flatMap(
    (project) => project ?? [],
  );
}

export async function createProject(store: Store, details: ProjectDetails): Promise<Project> {
  const { slug, name, description, enforceGates } = checked(details);
  return recorded(
    store,
    async (client) => {
      const { rows } = await client.query<Project>(
        `INSERT INTO project (slug, name, description, enforce_gates) VALUES ($1, $2, $3, $4)
         ON CONFLICT (slug) DO NOTHING RETURNING ${PROJECT_COLUMNS}`,
        [slug, name ?? slug, description, enforceGates ?? false],
      );
      if (!rows[0]) throw new TrkError('ALREADY_EXISTS', `There is already a project "${slug}".`);
      return rows[0];
    },
    { pool: store.readers },
  );
}

export async function updateProject(store: Store, details: ProjectDetails): Promise<Project> {
  const { id } = await projectNamed(store, details.slug);
  const { slug, name, description, enforceGates } = checked(details);
  return recorded(store, async (client) => {
    const { rows } = await client.query<Project>(
      `UPDATE project SET name = coalesce($2, name), description = CASE WHEN $3 THEN description ELSE $4 END,
         enforce_gates = coalesce($5, enforce_gates)
       WHERE id = $1 RETURNING ${PROJECT_COLUMNS}`,
      [
        id,
        name === null ? slug : name,
        description === undefined,
        description,
        enforceGates === null ? false : enforceGates,
      ],
    );
    if (!rows[0]) throw noSuchProject(slug);
    return rows[0];
  });
}

/** Removes a project with all of its history, and gives its slug. */
export async function deleteProject(store: Store, slug: string): Promise<string> {
  const { id } = await projectNamed(store, slug);
  await recorded(store, async (client) => {
    // The project's row goes first: that waits for a commit under way, and holds off any other.
    await client.query('DELETE FROM project WHERE id = $1', [id]);
    await emptyReceipts(client, id);
    for (const { name } of (await projectTables(client)).reverse()) {
      await client.query(`DELETE FROM "${name}" WHERE project_id = $1`, [id]);
    }
    await client.query('SELECT pg_notify($1, $2)', [CHANNEL, String(id)]);
    return slug;
  });
  store.graphs.forget(id);
  return slug;
}

export function checkSlug(slug: string): void {
  if (isSlug(slug)) return;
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
