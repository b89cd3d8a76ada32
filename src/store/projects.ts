import { invalid, TrkError } from '../model/errors.js';
import { checkStorable } from '../model/json.js';
import { notify } from './listener.js';
import { projectsWhere } from './loaders.js';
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
  return mutationTransaction(
    store,
    async (client) => {
      const data = { slug, name: name ?? slug, description, enforceGates: enforceGates ?? false };
      const [created] = await store.prismaOn(client, (prisma) =>
        prisma.project.createManyAndReturn({ data, skipDuplicates: true }),
      );
      if (!created) throw new TrkError('ALREADY_EXISTS', `There is already a project "${slug}".`);
      return created;
    },
    { pool: store.readers },
  );
}

export async function updateProject(store: Store, details: ProjectDetails): Promise<Project> {
  const { id } = await projectNamed(store, details.slug);
  const { slug, name, description, enforceGates } = checked(details);
  return mutationTransaction(store, async (client) => {
    const data = {
      slug,
      description,
      name: name === null ? slug : name,
      enforceGates: enforceGates === null ? false : enforceGates,
    };
    const [updated] = await store.prismaOn(client, (prisma) =>
      prisma.project.updateManyAndReturn({ where: { id }, data }),
    );
    if (!updated) throw noSuchProject(slug);
    return updated;
  });
}

/** Removes a project with all of its history, and gives its slug. */
export async function deleteProject(store: Store, slug: string): Promise<string> {
  const { id } = await projectNamed(store, slug);
  await mutationTransaction(store, async (client) => {
    // The project's row goes first: that waits for a commit under way, and holds off any other.
    await store.prismaOn(client, (prisma) => prisma.project.deleteMany({ where: { id } }));
    await emptyReceipts(store, client, id);
    await deleteProjectRows(client, id);
    await notify(client, id);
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
