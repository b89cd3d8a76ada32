import { notReplayable } from '../model/branches.js';
import { invalid, TrkError } from '../model/errors.js';
import { refusalToRead } from '../workspace/git-base.js';
import { factsOf } from '../workspace/git-order.js';
import { firstParentsOf, indexSince, withCommitReader, type PastCommit } from '../workspace/git-replay.js';
import { checkoutOf, openTarget } from './branches.js';
import { ask, graphql, hasCode, unlessNotFound, type Client } from './client.js';
import type { ProjectOptions } from './options.js';
import { createIfAbsent, sendChanges, stateOf } from './sync.js';

const STATE = graphql(`
  query ReplayState($project: String!) {
    project(slug: $project) { revision replayedRevision repositories { source gitCommit } }
  }
`);

const AT_COMMIT = graphql(`
  query RevisionOfCommit($project: String!, $commit: String!) {
    project(slug: $project, gitCommit: $commit) { revision }
  }
`);

const TAG = graphql(`
  mutation TagRevision($project: String!, $name: String!, $at: Int!) {
    createBaseline(project: $project, name: $name, at: $at) { name }
  }
`);

export interface Replayed {
  readonly project: string;
  readonly revision: number;
  /** How many commits this run read, and how many revisions and baselines it made. */
  readonly commits: number;
  readonly revisions: number;
  readonly baselines: number;
  /** The commits that no sync could have read. */
  readonly skipped: readonly { readonly commit: string; readonly reason: string }[];
  readonly isShallow: boolean;
}

export interface ReplayOptions {
  readonly since?: string | Date;
  readonly onProgress?: (step: string) => void;
}

/** Syncs each first-parent commit in turn. Each is one transaction, so a replay that was stopped goes on from there. */
export async function replayHistory(
  client: Client,
  slug: string,
  root: string,
  options: ProjectOptions,
  { since, onProgress }: ReplayOptions = {},
): Promise<Replayed> {
  const commits = await firstParentsOf(root).catch((error: unknown) =>
    Promise.reject(refusalToRead('HEAD', error)),
  );
  const first = since === undefined ? 0 : await indexSince(root, commits, since);
  const checkout = await checkoutOf(client, slug, root, options);
  if (checkout.source !== undefined)
    throw invalid("Only a project's own repository can be replayed, not a source.");
  await createIfAbsent(client, slug);
  await progressOf(client, slug);
  const project = await openTarget(client, checkout);
  // The count is read first. If another sync comes after it, the next commit is refused.
  let state = await stateOf(client, project);
  const { revision: before, gitCommit } = await progressOf(client, project);
  const next = before === 0 ? first : commits.findIndex(({ hash }) => hash === gitCommit) + 1;
  if (before > 0 && next === 0)
    throw invalid(
      `"${project}" was replayed from another line of history. Start another project with --project.`,
    );

  const { rootCommit, origin } = await factsOf(root, (commits[0] as PastCommit).hash);
  const pending = commits.slice(Math.max(next, first));
  const skipped: Replayed['skipped'][number][] = [];
  let revision = before;
  await withCommitReader(root, async (read) => {
    for (const [done, { hash, committedAt, author, subject }] of pending.entries()) {
      onProgress?.(
        `Replaying commit ${done + 1} of ${pending.length}, of ${committedAt.toISOString().slice(0, 10)}`,
      );
      const changes = await read(hash, state.fingerprints).catch((error: unknown) => {
        if (!(error instanceof TrkError)) throw refusalToRead(hash, error);
        skipped.push({ commit: hash, reason: error.message });
      });
      if (!changes) continue;
      const facts = {
        committedAt: committedAt.toISOString(),
        rootCommit,
        origin,
        replay: { author, subject },
      };
      ({ revision, state } = await sendChanges(client, project, state, changes, {
        directory: root,
        ...facts,
      }));
    }
  });
  const baselines = await nameTags(client, project, commits);
  const counts = { commits: pending.length, revisions: revision - before, baselines };
  return { project, revision, ...counts, skipped, isShallow: rootCommit === null };
}

/** How far earlier replays came. A project that has other revisions is refused. */
async function progressOf(
  client: Client,
  project: string,
): Promise<{ revision: number; gitCommit?: string | null }> {
  const stored = (await ask(client, STATE, { project })).project;
  if (!stored || stored.revision !== stored.replayedRevision) throw notReplayable(project);
  return {
    revision: stored.revision,
    gitCommit: stored.repositories.find(({ source }) => !source)?.gitCommit,
  };
}

/** Gives how many baselines it made. A tag that cannot name one, such as a date, still works where git is at hand. */
async function nameTags(client: Client, project: string, commits: readonly PastCommit[]): Promise<number> {
  let made = 0;
  for (const { hash, tags } of commits.filter((commit) => commit.tags.length > 0)) {
    const at = (await ask(client, AT_COMMIT, { project, commit: hash }).catch(unlessGone))?.project?.revision;
    // A baseline at the empty revision would say nothing, and would keep the history from being pruned.
    if (!at) continue;
    for (const name of tags) {
      try {
        await ask(client, TAG, { project, name, at });
        made++;
      } catch (error) {
        if (!hasCode(error, 'ALREADY_EXISTS') && !hasCode(error, 'VALIDATION_FAILED')) throw error;
      }
    }
  }
  return made;
}

function unlessGone(error: unknown): undefined {
  return hasCode(error, 'HISTORY_PRUNED') ? undefined : unlessNotFound(error);
}
