import { TrkError } from '../model/errors.js';
import { factsOf, objectionTo, type CommitFacts } from '../workspace/git-order.js';
import type { Workspace } from '../workspace/workspace.js';
import {
  checkoutOf,
  detachedName,
  openTarget,
  repositoriesOf,
  repositoryAmong,
  type Checkout,
} from './branches.js';
import type { Client } from './client.js';
import type { ProjectOptions } from './options.js';
import { createIfAbsent, sync, type Synced, type SyncOptions } from './sync.js';

export interface CheckoutSyncOptions extends Pick<SyncOptions, 'watched' | 'onProgress'> {
  /** Whether the sync is itself what was asked for, and not a step of another command. */
  readonly isExplicit?: boolean;
  /** Replaces a newer commit, or another repository's. */
  readonly force?: boolean;
}

export interface CheckoutSynced extends Synced {
  /** The project that took the files, which may be the view of a branch. */
  readonly project: string;
  readonly source?: string;
}

class Objection extends TrkError {}

/** Syncs a checkout to a project, or to the view of its branch. */
export async function syncCheckout(
  client: Client,
  project: string,
  workspace: Workspace,
  options: ProjectOptions,
  { isExplicit = false, force = false, ...more }: CheckoutSyncOptions = {},
): Promise<CheckoutSynced> {
  const found = await checkoutOf(client, project, workspace.root, options, !isExplicit);
  const isShared = found.branch !== undefined || (options.url !== undefined && isExplicit);
  const syncAs = async (checkout: Checkout): Promise<CheckoutSynced> => {
    const { source } = checkout;
    if (checkout.branch !== undefined && !checkout.repository) await createIfAbsent(client, project);
    const target = await openTarget(client, checkout);
    const vouchFor = isShared
      ? (commit: string) => checkedFacts(client, target, checkout, commit, force)
      : undefined;
    return {
      project: target,
      source,
      ...(await sync(client, target, workspace, { ...more, source, vouchFor })),
    };
  };
  return syncAs(found).catch((error: unknown) => {
    // A local report has to follow the working tree, whichever commit that is on.
    if (!(error instanceof Objection) || isExplicit || options.url !== undefined || !found.commit)
      throw error;
    return syncAs({ ...found, branch: detachedName(found.commit) });
  });
}

async function checkedFacts(
  client: Client,
  target: string,
  { root, source }: Checkout,
  commit: string,
  force: boolean,
): Promise<CommitFacts> {
  const [ours, repositories] = await Promise.all([factsOf(root, commit), repositoriesOf(client, target)]);
  const stored = repositoryAmong(repositories, source);
  const objection = stored && !force ? await objectionTo(root, ours, stored) : undefined;
  if (objection === undefined) return ours;
  const reason =
    objection === 'older'
      ? `has commit ${stored?.gitCommit?.slice(0, 7)}, and ${commit.slice(0, 7)} is not newer. Update the checkout`
      : 'was synced from another repository. Name another project with --project, or add this one with --source';
  throw new Objection(
    'VERSION_CONFLICT',
    `Nothing was synced: "${target}" ${reason}, or replace it with \`trk sync --force\`.`,
  );
}
