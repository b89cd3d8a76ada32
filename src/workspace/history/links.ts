// Reads a repository's history as if it were a file: the links from source files to the work that they came with.
import { HISTORY_PATH, type FileHistory } from '../../model/file-report.js';
import { CHECKS, type Check } from '../../model/finding.js';
import { kindOf } from '../../model/keys.js';
import { entryOf, unique } from '../../model/lists.js';
import type { StatedFinding, StatedLink } from '../../model/reading.js';
import { PROVES } from '../../readers/code/source-kinds.js';
import type { JobResult } from '../../readers/formats.js';
import type { Contents } from '../../readers/source-file.js';
import { marksIn } from '../../readers/text/marks.js';
import type { GitState } from '../git-history.js';
import { GitFailure } from '../git.js';
import type { Workspace } from '../workspace.js';
import { openHistoryCache, type HistoryCache } from './cache.js';
import { workOfCommits, type CommitWork } from './commit-work.js';
import { historyOf, type Commit, type GitHistory } from './commits.js';
import { presentFiles, type PresentFiles } from './repository.js';
import { commonWork, type Task } from './work.js';

const NOTHING: JobResult = {
  path: HISTORY_PATH,
  unreadable: false,
  items: [],
  links: [],
  runs: [],
  findings: [],
};

export interface HistoryOptions {
  /** Where to keep what was read, for later commands. */
  readonly cacheFolder: string | undefined;
  /** Settles when the sync has read its files, whose tasks then need no second reading. */
  readonly filesRead: Promise<unknown>;
}

export async function readHistory(
  workspace: Workspace,
  contents: Contents,
  state: GitState | GitFailure,
  { cacheFolder, filesRead }: HistoryOptions,
): Promise<JobResult> {
  try {
    if (state instanceof GitFailure) throw state;
    const cache = openHistoryCache(state.root, cacheFolder);
    const reading = await readingOf(
      state.root,
      await historyOf(state, cache),
      presentFiles(workspace, contents, cache, filesRead),
      cache,
    );
    cache.save();
    return reading;
  } catch (error) {
    if (!(error instanceof GitFailure)) throw error;
    const fix = 'Make `git log` work in this folder. Until then the links from commits stay as they were.';
    const findings = [notice('UNREADABLE_FILE', `The git history cannot be read: ${error.message}`, fix)];
    return { ...NOTHING, unreadable: true, findings };
  }
}

function notice(check: Check, message: string, fix: string): StatedFinding {
  return { check, severity: CHECKS[check].severity, line: 1, message, fix };
}

async function readingOf(
  root: string,
  history: GitHistory,
  files: PresentFiles,
  cache: HistoryCache,
): Promise<JobResult> {
  const first = files.plans.find(
    (job) => /task|ticket|stor(y|ies)|proposal/i.test(job.path) && files.tasksOf(job).length > 0,
  );
  const isUnmarked = (first && files.tasksOf(first)[0]?.unmarked) ?? false;
  let { gap } = history;
  const commits = await workOfCommits(root, history, files, cache, ({ commit, isBulk, edited }) =>
    isUnmarked ? changesProduct(commit, files) : !isBulk && edited.length > 0,
  ).catch((error: unknown) => {
    if (!(error instanceof GitFailure)) throw error;
    const cause = `Earlier versions of the tasks cannot be read, since git says: ${error.message}`;
    gap ??= { cause, fix: 'Clone the repository without --filter.' };
    return workOfCommits(root, history, files, cache, () => false);
  });
  const facts = factsOf(commits, files, isUnmarked);
  const kept = 'Links that were read from commits before are kept.';
  return {
    ...NOTHING,
    partial: gap !== undefined,
    findings: gap ? [notice('INCOMPLETE_HISTORY', `${gap.cause}. ${kept}`, gap.fix)] : [],
    links: linksOf(commits, files),
    renames: history.renames.filter(({ to }) => files.sourceAt(to)),
    history: Object.values(facts).some(({ length }) => length > 0) ? facts : undefined,
  };
}

function changesProduct({ changes }: Commit, files: PresentFiles): boolean {
  return (
    changes.some(({ now, status }) => status !== 'D' && now !== null && !files.planAt(now)) ||
    changes.some(({ path }) => files.isSourcePath(path))
  );
}

/** People write a ticket's notes in the commit that does the work, and often set it to done in a later one. */
function annotatedIn({ changes }: Commit, { planAt, tasksOf }: PresentFiles): readonly Task[] {
  const [change, another] = changes.filter(({ now }) => planAt(now));
  const job = change?.status === 'M' && !another ? planAt(change.now) : undefined;
  return job ? tasksOf(job).filter(({ mark }) => mark === undefined) : [];
}

function linksOf(commits: readonly CommitWork[], { sourceAt, isGenerated }: PresentFiles): StatedLink[] {
  const links = new Map<string, StatedLink>();
  const tie = (
    paths: readonly (string | null)[],
    to: string,
    how: Pick<StatedLink, 'inferred' | 'history'>,
  ): void => {
    for (const path of paths) {
      const kind = sourceAt(path);
      if (kind)
        entryOf(links, `${path}\n${to}`, () => ({
          from: `${kind}:${path}`,
          type: PROVES[kind].type,
          to,
          line: 1,
          ...how,
        }));
    }
  };
  // Stronger links come first, since each pair is linked once.
  for (const { message, changes } of commits.map(({ commit }) => commit)) {
    for (const mark of message.includes('[[') ? message.split('\n').flatMap((line) => marksIn(line, 1)) : [])
      if (mark.type === 'reference' && kindOf(mark.reference) === 'ticket')
        tie(
          changes.map(({ now }) => now),
          mark.reference,
          {},
        );
  }
  const withWork = commits.filter(({ isBulk, named, ticked }) => !isBulk && named.length + ticked.length > 0);
  for (const how of [{ inferred: true }, { history: true }]) {
    for (const { edited, named, ticked } of withWork) {
      // Of several unrelated tasks, nothing says which a file was for.
      const work = commonWork(how.inferred ? named : named.length > 0 ? [] : ticked);
      if (work !== undefined)
        tie(
          edited.filter((path) => !isGenerated(path)),
          work,
          how,
        );
    }
  }
  return [...links.values()];
}

/** Only a method that has nobody link code needs to know what history cannot link. */
function factsOf(commits: readonly CommitWork[], files: PresentFiles, isUnmarked: boolean): FileHistory {
  const sorted = (texts: readonly string[]): string[] => unique(texts).sort();
  const paths = new Set<string>();
  for (const { commit } of commits) for (const { path } of commit.changes) paths.add(path);
  const considered = isUnmarked ? commits : [];
  const planStart = considered.findLastIndex(({ commit }) =>
    commit.changes.some(({ now }) => files.planAt(now)),
  );
  return {
    formerPaths: [...paths].filter((path) => files.isSourcePath(path) && !files.sourceAt(path)).sort(),
    unplannedPaths: sorted(
      considered.flatMap(({ commit, isBulk }, at) => {
        const added = commit.changes
          .filter(({ status, now }) => status === 'A' && files.sourceAt(now))
          .map(({ now }) => now as string);
        return at > planStart || isBulk ? added : added.filter(files.isGenerated);
      }),
    ),
    // The first commit brings a whole repository, and so says nothing for any task.
    workWithChanges: sorted(
      considered
        .slice(0, -1)
        .flatMap(({ commit, named, ticked }) => {
          const tasks = named.concat(ticked, annotatedIn(commit, files));
          return tasks.length > 0 && changesProduct(commit, files) ? tasks : [];
        })
        .flatMap(({ key, above }) => [key, ...above]),
    ),
  };
}
