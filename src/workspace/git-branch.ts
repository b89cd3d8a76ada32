// Which branch a checkout is on. CI services mostly check out a bare commit, and name its branch in a variable.
import { readFileSync } from 'node:fs';
import { unique } from '../model/lists.js';
import { commitNamed, gitOrNothing, isAncestor } from './git.js';

type Environment = Readonly<Record<string, string | undefined>>;

export interface BranchState {
  /** Undefined for a commit that no branch can be found for, and outside git. */
  readonly branch: string | undefined;
  readonly defaultBranch: string | undefined;
  readonly commit: string | undefined;
}

/** For each service, the variables that hold a pull request's branch and its number. */
const PULL_REQUESTS = [
  ['GITHUB_HEAD_REF', 'GITHUB_REF'],
  ['CI_MERGE_REQUEST_SOURCE_BRANCH_NAME', 'CI_MERGE_REQUEST_IID'],
  ['SYSTEM_PULLREQUEST_SOURCEBRANCH', 'SYSTEM_PULLREQUEST_PULLREQUESTID'],
  ['CHANGE_BRANCH', 'CHANGE_ID'],
  ['TRAVIS_PULL_REQUEST_BRANCH', 'TRAVIS_PULL_REQUEST'],
] as const;
const BRANCH_VARIABLES = [
  'GITHUB_REF',
  'GITHUB_REF_NAME',
  'CI_COMMIT_BRANCH',
  'CI_COMMIT_REF_NAME',
  'BUILD_SOURCEBRANCH',
  'CIRCLE_BRANCH',
  'BUILDKITE_BRANCH',
  'BITBUCKET_BRANCH',
  'TRAVIS_BRANCH',
  'BRANCH_NAME',
  'GIT_BRANCH',
];
const TAG_VARIABLES = ['CI_COMMIT_TAG', 'BUILDKITE_TAG', 'TRAVIS_TAG', 'TAG_NAME'];
/** These services name a pull request's branch as they do any other. */
const PULL_NUMBER_VARIABLES = ['BUILDKITE_PULL_REQUEST', 'BITBUCKET_PR_ID', 'CIRCLE_PR_NUMBER'];
const COMMIT_VARIABLES = ['GITHUB_SHA', 'CI_COMMIT_SHA'];

/** Where the signs disagree, the answer is one that leaves the tracked branch alone. */
export async function branchStateOf(
  root: string,
  trackedBranch: string | undefined,
  env: Environment = process.env,
): Promise<BranchState> {
  const [commit, head, refs] = await Promise.all([
    commitNamed(root, 'HEAD').catch(() => undefined),
    gitOrNothing(root, ['symbolic-ref', '--quiet', 'HEAD']),
    branchRefsOf(root),
  ]);
  const current = head && plainName(head);
  const defaultBranch = defaultInCi(env) ?? defaultAmong(refs, current);
  const tracked = trackedBranch ?? defaultBranch;
  const state = (branch: string | undefined): BranchState => ({ branch, defaultBranch, commit });

  const { name, pullRequest } = branchInCi(env);
  // A fork's pull request may come from a branch that has the tracked one's name.
  if (pullRequest !== undefined && (name === tracked || name === undefined))
    return state(`pull/${pullRequest}`);
  if (name !== undefined && name !== tracked) return state(name);
  if (current) return state(current);
  // A job that runs for the tracked branch may have checked out some other commit.
  const isBuilt = COMMIT_VARIABLES.every((variable) => !env[variable] || env[variable] === commit);
  if (commit === undefined || (name !== undefined && isBuilt)) return state(name);

  for (const ref of refs.filter((each) => each.name === tracked))
    if (await isAncestor(root, commit, ref.commit)) return state(tracked);
  const [only, another] = unique(refs.filter((ref) => ref.commit === commit).map((ref) => ref.name));
  return state(another === undefined ? only : undefined);
}

function branchInCi(env: Environment): { name?: string; pullRequest?: string } {
  const numberIn = (variable: string): string | undefined => /\d+/.exec(env[variable] ?? '')?.[0];
  for (const [branch, number] of PULL_REQUESTS) {
    const name = env[branch];
    if (name) return { name: plainName(name), pullRequest: numberIn(number) ?? name };
  }
  if (env.GITHUB_REF_TYPE === 'tag' || TAG_VARIABLES.some((variable) => env[variable])) return {};
  const written = BRANCH_VARIABLES.map((variable) => env[variable]).find(Boolean);
  if (written?.startsWith('refs/tags/')) return {};
  return {
    name: written && plainName(written).replace(/^origin\//, ''),
    pullRequest: PULL_NUMBER_VARIABLES.map(numberIn).find(Boolean),
  };
}

function defaultInCi({
  CI_DEFAULT_BRANCH,
  BUILDKITE_PIPELINE_DEFAULT_BRANCH,
  GITHUB_EVENT_PATH,
}: Environment): string | undefined {
  if (!GITHUB_EVENT_PATH) return CI_DEFAULT_BRANCH || BUILDKITE_PIPELINE_DEFAULT_BRANCH || undefined;
  try {
    const event = JSON.parse(readFileSync(GITHUB_EVENT_PATH, 'utf8')) as {
      repository?: { default_branch?: string };
    };
    return event.repository?.default_branch;
  } catch {
    return undefined;
  }
}

interface BranchRef {
  readonly name: string;
  readonly commit: string;
  /** Whether a remote's HEAD leads to it. */
  readonly isDefault: boolean;
}

async function branchRefsOf(root: string): Promise<BranchRef[]> {
  const format = '--format=%(objectname) %(refname) %(symref)';
  const lines = (await gitOrNothing(root, ['for-each-ref', format, 'refs/heads', 'refs/remotes']))?.split(
    '\n',
  );
  return (lines ?? []).map((line) => {
    const [commit = '', ref = '', target] = line.split(' ');
    return { name: plainName(target || ref), commit, isDefault: ref === 'refs/remotes/origin/HEAD' };
  });
}

function defaultAmong(refs: readonly BranchRef[], current: string | undefined): string | undefined {
  const usual = ['main', 'master'].filter((name) => refs.some((ref) => ref.name === name));
  return refs.find((ref) => ref.isDefault)?.name ?? usual.find((name) => name === current) ?? usual[0];
}

function plainName(ref: string): string {
  return ref.replace(/^refs\/(heads|remotes\/[^/]+)\//, '');
}
