// Which project a checkout's files and results go to: the tracked one, or the view of the checkout's branch.
import type { ResultOf } from 'gql.tada';
import { branchSlug, parseSlug } from '../model/branches.js';
import { invalid } from '../model/errors.js';
import { ask, graphql, unlessNotFound, type Client } from './client.js';
import type { ProjectOptions } from './options.js';
import { remark } from './progress.js';

const REPOSITORIES = graphql(`
  query Repositories($project: String!) {
    project(slug: $project) {
      repositories { source trackedBranch directory gitCommit committedAt rootCommit origin }
    }
  }
`);

const OPEN = graphql(`
  mutation OpenBranch($project: String!, $branch: String!, $defaultBranch: String, $source: String) {
    openBranch(project: $project, branch: $branch, defaultBranch: $defaultBranch, source: $source) { slug }
  }
`);

export type Repository = NonNullable<ResultOf<typeof REPOSITORIES>['project']>['repositories'][number];

/** Undefined when there is no such project. */
export async function repositoriesOf(
  client: Client,
  project: string,
): Promise<readonly Repository[] | undefined> {
  return (await ask(client, REPOSITORIES, { project }).catch(unlessNotFound))?.project?.repositories;
}

export function repositoryAmong(
  repositories: readonly Repository[] | undefined,
  source: string | undefined,
): Repository | undefined {
  return repositories?.find((each) => each.source === (source ?? null));
}

/** A folder, as one of a project's repositories. */
export interface Checkout {
  readonly project: string;
  readonly root: string;
  readonly source: string | undefined;
  /** What the project knows of that repository. */
  readonly repository: Repository | undefined;
  /** Undefined when branches play no part, and the project simply follows the working tree. */
  readonly branch: string | undefined;
  /** The project tracks a branch, and nothing shows whether this folder is on it. */
  readonly isUnplaced?: boolean;
  readonly defaultBranch?: string;
  readonly commit?: string;
}

/**
 * A project on this machine knows no branches until it tracks one. `mayFollow` extends that to a server's project
 * that tracks none and was last synced from this very checkout, as when `trk serve` is watching it.
 */
export async function checkoutOf(
  client: Client,
  project: string,
  root: string,
  options: ProjectOptions,
  mayFollow = false,
): Promise<Checkout> {
  const repositories = await repositoriesOf(client, project);
  // On a server one path may stand for many machines, so there a source has to be named.
  const here =
    options.url === undefined ? repositories?.find(({ directory }) => directory === root) : undefined;
  const source = options.source ?? here?.source ?? undefined;
  const repository = repositoryAmong(repositories, source);
  const checkout = { project, root, source, repository, branch: undefined };
  const tracked = repository?.trackedBranch ?? undefined;
  if (parseSlug(project).branch !== undefined) {
    if (options.branch !== undefined)
      throw invalid(`"${project}" names a branch already, so leave out --branch.`);
    return checkout;
  }
  if (options.url === undefined && (options.branch ?? tracked) === undefined) return checkout;

  const { branchStateOf } = await import('../workspace/git-branch.js');
  const { branch, defaultBranch, commit } = await branchStateOf(root, tracked);
  const isFollowed =
    mayFollow && !tracked && repository?.directory === root && repository.gitCommit === commit;
  // A commit that is on no branch is kept from the tracked one too, where there is such a one.
  const detached =
    commit !== undefined && (tracked ?? defaultBranch) !== undefined ? detachedName(commit) : undefined;
  const chosen = options.branch ?? (isFollowed ? undefined : (branch ?? detached));
  const isUnplaced = chosen === undefined && tracked !== undefined && options.url !== undefined;
  return { ...checkout, branch: chosen, isUnplaced, defaultBranch, commit };
}

export function detachedName(commit: string): string {
  return `detached-${commit.slice(0, 7)}`;
}

/** The project to write to. The view of the branch is made if need be. */
export async function openTarget(client: Client, checkout: Checkout): Promise<string> {
  const { project, root, branch, defaultBranch, source, isUnplaced } = checkout;
  if (isUnplaced)
    throw invalid(
      `"${project}" tracks a branch, and git cannot say which one ${root} is on. Name it with --branch.`,
    );
  if (branch === undefined) return project;
  return (await ask(client, OPEN, { project, branch, defaultBranch, source })).openBranch.slug;
}

/** The project to read. A branch that has no view gets the tracked one's answer and a warning, unless it was asked for. */
export async function findTarget(client: Client, checkout: Checkout, isAskedFor: boolean): Promise<string> {
  const { project, branch, defaultBranch, repository } = checkout;
  const tracked = repository?.trackedBranch ?? defaultBranch;
  if (branch === undefined || branch === repository?.trackedBranch) return project;
  const view = branchSlug(project, branch);
  if (await repositoriesOf(client, view)) return view;
  if (branch === tracked) return project;
  if (isAskedFor) return view;
  if (tracked !== undefined)
    remark(
      `Warning: the branch ${branch} has not been synced, so this answers for ${tracked}. \`trk sync\` gives it a view.`,
    );
  return project;
}

/** Says so when a server's answer is about another commit than the one that is checked out. */
export async function warnOfOtherCommit(client: Client, target: string, checkout: Checkout): Promise<void> {
  const { project, source, commit } = checkout;
  if (commit === undefined) return;
  const stored =
    target === project ? checkout.repository : repositoryAmong(await repositoriesOf(client, target), source);
  if (stored?.gitCommit === commit || (!stored?.gitCommit && target === project)) return;
  const has = stored?.gitCommit ? `has commit ${stored.gitCommit.slice(0, 7)}` : 'has not been synced';
  remark(`Warning: on the server "${target}" ${has}, and this checkout is on ${commit.slice(0, 7)}.`);
}
