import type { ResultOf, VariablesOf } from 'gql.tada';
import { existsSync } from 'node:fs';
import { resolve } from 'node:path';
import { invalid, TrkError } from '../model/errors.js';
import { listed } from '../model/lists.js';
import type { Workspace } from '../workspace/workspace.js';
import { allNodes, ask, graphql, type Client, type Connection } from './client.js';
import { type ProjectOptions } from './options.js';
import { remark, showProgress } from './progress.js';
import { knownProjects, slugFor } from './projects.js';
import { revisionAt } from './revisions.js';

type Own<D> = Omit<VariablesOf<D>, 'project' | 'at' | 'after'>;
type ProjectIn<D> = ResultOf<D> extends { project: infer Project } ? NonNullable<Project> : never;

/** One project at one revision. Its operations declare `$project` and `$at`, and those with pages `$after`. */
export interface Session {
  readonly client: Client;
  readonly project: string;
  readonly revision: number;
  /** Whether the project is on a server, which a report never sends files to. */
  readonly remote: boolean;
  /** The repository that the project is synced from, when the command runs inside it. */
  readonly workspace: Workspace | undefined;
  readonly query: <D extends object>(document: D, variables: Own<D>) => Promise<ProjectIn<D>>;
  readonly all: <D extends object, Node>(
    document: D,
    variables: Own<D>,
    list: (project: ProjectIn<D>) => Connection<Node>,
  ) => Promise<Node[]>;
  /** The same project at another revision. */
  readonly at: (revision: number) => Session;
}

interface SessionOptions extends ProjectOptions {
  readonly at?: string;
  readonly sync?: boolean;
}

export async function workspaceAround({ dir }: ProjectOptions): Promise<Workspace | undefined> {
  const { findWorkspace, openWorkspace } = await import('../workspace/workspace.js');
  // A folder that was asked for has to be a project, or lie in one. Opening it says why it is not.
  return dir === undefined
    ? findWorkspace('.')
    : ((existsSync(dir) ? findWorkspace(dir) : undefined) ?? openWorkspace(dir));
}

export const UNREADABLE = graphql(`
  query Unreadable($project: String!, $at: Int) {
    project(slug: $project, at: $at) {
      revision
      findings(filter: { checks: ["UNREADABLE_FILE"] }, first: 3) {
        totalCount
        nodes {
          message
          source {
            line
          }
        }
      }
      notices: findings(filter: { checks: ["INCOMPLETE_HISTORY"] }, first: 1) {
        nodes {
          message
          fix
        }
      }
    }
  }
`);

export async function openSession(
  client: Client,
  options: SessionOptions,
  around: Workspace | undefined,
): Promise<Session> {
  const { project, workspace } = await chooseProject(client, options, around);
  // A report never pushes a working tree to a server that others share. `trk sync --url` does that.
  if (workspace && options.sync !== false && options.url === undefined) {
    const { sync } = await import('./sync.js');
    await sync(client, project, workspace, { onProgress: showProgress });
  }
  const state = (
    await ask(client, UNREADABLE, {
      project,
      at: options.at === undefined ? null : await revisionAt(client, project, options.at),
    })
  ).project as ProjectIn<typeof UNREADABLE>;
  const { revision, findings, notices } = state;
  for (const { message, fix } of notices.nodes) remark(`Note: ${message} ${fix}`);
  for (const { message, source } of findings.nodes) remark(`Warning: ${message} (line ${source?.line})`);
  if (findings.totalCount > findings.nodes.length)
    remark('More files cannot be read. `trk audit` lists them.');

  return sessionAt({ client, project, workspace, remote: options.url !== undefined }, revision);
}

function sessionAt(
  base: Pick<Session, 'client' | 'project' | 'workspace' | 'remote'>,
  revision: number,
): Session {
  const query = async <D extends object>(document: D, variables: object): Promise<ProjectIn<D>> => {
    const data = await ask(base.client, document, {
      ...variables,
      project: base.project,
      at: revision,
    } as VariablesOf<D>);
    return (data as { project: ProjectIn<D> }).project;
  };
  return {
    ...base,
    revision,
    query,
    all: (document, variables, list) =>
      allNodes(async (after) => list(await query(document, { ...variables, after }))),
    at: (other) => sessionAt(base, other),
  };
}

/** Syncs again, after a command has written to the repository. */
export async function resync(session: Session): Promise<Session> {
  const [{ sync }, { openWorkspace }] = await Promise.all([
    import('./sync.js'),
    import('../workspace/workspace.js'),
  ]);
  const workspace = openWorkspace(workspaceOf(session).root);
  return sessionAt(
    { ...session, workspace },
    (await sync(session.client, session.project, workspace)).revision,
  );
}

/** A server's project is this folder's only if it came from here. */
export async function readyToChange(session: Session): Promise<Session> {
  const { workspace, client, project, remote } = session;
  if (!workspace || !remote) return session;
  const isOwn = (await knownProjects(client)).some(
    ({ slug, directory }) => slug === project && directory === workspace.root,
  );
  return isOwn ? resync(session) : sessionAt({ ...session, workspace: undefined }, session.revision);
}

async function chooseProject(
  client: Client,
  options: ProjectOptions,
  workspace: Workspace | undefined,
): Promise<Pick<Session, 'project' | 'workspace'>> {
  const projects = await knownProjects(client);
  if (options.project !== undefined) {
    // Asking about another project from inside this repository must not overwrite it with these files.
    const named = projects.find(({ slug }) => slug === options.project);
    // A folder that has its project already does not start another, since that name is likelier a slip.
    const isFirst = !named && !projects.some(({ directory }) => directory === workspace?.root);
    const isOwn =
      isFirst ||
      (named && named.directory === workspace?.root) ||
      workspace?.config.project === options.project;
    if (!isOwn && workspace && named?.directory && options.url === undefined) {
      remark(`"${named.slug}" was synced from ${named.directory}, so this folder was not read.`);
    }
    return { project: options.project, workspace: isOwn ? workspace : undefined };
  }
  const slugs = projects.map(({ slug }) => slug);
  if (workspace) return { project: slugFor(workspace, projects), workspace };
  if (options.url !== undefined && slugs[0] !== undefined && slugs.length === 1)
    return { project: slugs[0], workspace };

  const choice =
    slugs.length > 0
      ? `Name a stored project with --project: ${listed(slugs, 10)}.`
      : 'No project is stored yet.';
  if (options.url !== undefined) throw invalid(choice);
  const { notAProject } = await import('../workspace/workspace.js');
  const { message } = notAProject(resolve('.'), 'is not inside a project');
  throw new TrkError('UNRECOGNISED_FOLDER', `${message}\n${choice}`);
}

/** The repository, for a command that cannot work without its files. */
export function workspaceOf({ workspace, project }: Session, need = 'writes files'): Workspace {
  if (workspace) return workspace;
  throw invalid(`This ${need}, so it has to run in the folder that "${project}" was synced from.`);
}

export function noSuch({ project }: Session, what: string, key: string): TrkError {
  return new TrkError('NOT_FOUND', `Project "${project}" has no ${what} "${key}".`);
}
