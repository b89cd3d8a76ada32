import { invalid, systemCodeOf, TrkError } from '../model/errors.js';
import { checkStorable } from '../model/json.js';
import { CHANNEL } from './listener.js';
import type { Project } from './prisma/client.js';
import { projectTables } from './project-tables.js';
import type { Store } from './store.js';
import { transaction } from './transaction.js';

export type { Project };

export interface ProjectDetails {
  readonly slug: string;
  readonly name?: string | null;
  readonly description?: string | null;
}

const UNIQUE_VIOLATION = 'P2002';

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
  return store.prisma.project.findMany();
}

export async function projectsByIds(store: Store, ids: readonly number[]): Promise<Project[]> {
  return (await Promise.all(ids.map((id) => store.loaders.projectById.load(id)))).flatMap(
    (project) => project ?? [],
  );
}

export async function createProject(store: Store, details: ProjectDetails): Promise<Project> {
  const { slug, name, description } = checked(details);
  try {
    return await store.prisma.project.create({ data: { slug, name: name ?? slug, description } });
  } catch (error) {
    if (systemCodeOf(error) !== UNIQUE_VIOLATION) throw error;
    throw new TrkError('ALREADY_EXISTS', `There is already a project "${slug}".`);
  }
}

export async function updateProject(store: Store, details: ProjectDetails): Promise<Project> {
  const { id } = await projectNamed(store, details.slug);
  const { slug, name, description } = checked(details);
  return store.prisma.project.update({
    where: { id },
    data: { name: name === null ? slug : name, description },
  });
}

/** Removes a project with all of its history. */
export async function deleteProject(store: Store, slug: string): Promise<void> {
  const { id } = await projectNamed(store, slug);
  await transaction(store, async (client) => {
    // The project's row goes first: that waits for a commit under way, and holds off any other.
    await client.query('DELETE FROM project WHERE id = $1', [id]);
    for (const { name } of (await projectTables(client)).reverse()) {
      await client.query(`DELETE FROM "${name}" WHERE project_id = $1`, [id]);
    }
    await client.query('SELECT pg_notify($1, $2)', [CHANNEL, String(id)]);
  });
  store.graphs.forget(id);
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
