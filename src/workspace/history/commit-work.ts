// What each commit worked on, by its message and by the boxes that it ticked.
import { groupBy } from '../../model/lists.js';
import type { Job } from '../../readers/format.js';
import type { HistoryCache } from './cache.js';
import type { Change, Commit, GitHistory } from './commits.js';
import type { PresentFiles } from './repository.js';
import { newlyDone, type PlanChange } from './ticks.js';
import { messageMatcher, type Task } from './work.js';

/** A commit that changes more source files than this is an import or a sweep, and says nothing of any one file. */
const BULK_FILES = 150;

const SWEEP =
  /^style\b|^(\w+(\(.*\))?: *)?(re-?format|run |apply )?(prettier|black|rustfmt|gofmt|cargo fmt|formatt(er|ing)|lint fixes)\b|^(\w+: *)?reformat/i;

export interface CommitWork {
  readonly commit: Commit;
  /** The first commit, an import or a sweep. */
  readonly isBulk: boolean;
  /** The source files that it edited, and that are still there. */
  readonly edited: readonly string[];
  readonly named: readonly Task[];
  readonly ticked: readonly Task[];
}

const isEdit = ({ blobs }: Change): boolean => blobs[0] !== blobs[1];

/** For each commit. `withTicks` says whose planning files are worth comparing. Throws if git cannot give those. */
export async function workOfCommits(
  root: string,
  { commits, gap }: GitHistory,
  files: PresentFiles,
  cache: HistoryCache,
  withTicks: (work: Omit<CommitWork, 'named' | 'ticked'>) => boolean,
): Promise<CommitWork[]> {
  const planChanges: (PlanChange & { readonly commit: Commit })[] = [];
  const all = commits.map((commit) => {
    const [edited, ofPlans]: [string[], typeof planChanges] = [[], []];
    for (const change of commit.changes) {
      if (change.now === null || !isEdit(change)) continue;
      if (files.sourceAt(change.now)) edited.push(change.now);
      const job = files.planAt(change.now);
      if (job) ofPlans.push({ commit, change, job });
    }
    const isBulk =
      (commit === commits.at(-1) && !gap) ||
      SWEEP.test(commit.message) ||
      (commit.changes.length > BULK_FILES &&
        commit.changes.filter((change) => isEdit(change) && files.isSourcePath(change.path)).length >
          BULK_FILES);
    const work = { commit, isBulk, edited };
    if (ofPlans.length > 0 && withTicks(work)) for (const each of ofPlans) planChanges.push(each);
    return work;
  });
  const marks = await newlyDone(root, planChanges, cache);
  await files.read;
  const byCommit = groupBy(
    planChanges.map((each, at) => ({ ...each, done: marks[at] ?? [] })),
    ({ commit }) => commit,
  );
  const plansNamedIn = messageMatcher(files.plans);

  return all.map((work) => {
    const own = byCommit.get(work.commit) ?? [];
    // A commit that writes a task down names it too, without doing it.
    const isOnlyWritten = (job: Job): boolean =>
      own.some((each) => each.job === job && each.change.status === 'A' && each.done.length === 0);
    const named = plansNamedIn(work.commit.message).flatMap((job) =>
      isOnlyWritten(job) ? [] : files.tasksOf(job).filter(({ mark }) => mark === undefined),
    );
    const ticked = own.flatMap(({ job, done }) =>
      done.length === 0
        ? []
        : files.tasksOf(job).filter(({ mark }) => mark === undefined || done.includes(mark)),
    );
    return { commit: work.commit, isBulk: work.isBulk, edited: work.edited, named, ticked };
  });
}
