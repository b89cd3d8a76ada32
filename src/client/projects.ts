import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename } from 'node:path';
import type { Workspace } from '../workspace/workspace.js';
import { allNodes, ask, graphql, type Client } from './client.js';

export interface KnownProject {
  readonly slug: string;
  readonly revision: number;
  readonly directory: string | null;
  readonly repositories: readonly { readonly directory: string | null }[];
}

const PROJECTS = graphql(`
  query Projects($after: String) {
    projects(first: 1000, after: $after) {
      pageInfo {
        hasNextPage
        endCursor
      }
      nodes {
        slug
        revision
        directory
        repositories {
          directory
        }
      }
    }
  }
`);

export function knownProjects(client: Client): Promise<KnownProject[]> {
  return allNodes(async (after) => (await ask(client, PROJECTS, { after })).projects);
}

/** Whether a folder is the project's own repository, or one of its sources. */
export function isSyncedFrom({ directory, repositories }: KnownProject, root: string | undefined): boolean {
  return [directory, ...repositories.map((each) => each.directory)].includes(root ?? '');
}

/**
 * A folder's project when none is named: the one in its trk.yaml, else the one that it was last synced to, else
 * one named after it. If another folder on this machine has that name, the two get a project each.
 */
export function slugFor(
  { root, config }: Pick<Workspace, 'root' | 'config'>,
  projects: readonly KnownProject[],
): string {
  if (config.project !== undefined) return config.project;
  const plain = basename(root).normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  const name =
    plain
      .replace(/[^\w.-]+/g, '-')
      .replace(/^[^a-z0-9]+|-+$/g, '')
      .slice(0, 80) || 'project';
  const own = projects.filter(({ directory }) => directory === root).map(({ slug }) => slug);
  if (own[0] !== undefined) return own.includes(name) ? name : own[0];
  const host = projects.find((project) => isSyncedFrom(project, root));
  if (host) return host.slug;
  const rival = projects.find(({ slug }) => slug === name)?.directory;
  return rival && existsSync(rival)
    ? `${name}-${createHash('sha256').update(root).digest('hex').slice(0, 6)}`
    : name;
}
