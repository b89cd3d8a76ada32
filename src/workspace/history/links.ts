// Reads a repository's history as if it were a file: the links from source files to the work that they came with.
import { HISTORY_PATH, type FileHistory } from '../../model/file-report.js';
import { CHECKS, type Check } from '../../model/finding.js';
import { kindOf, MAX_KEY_BYTES } from '../../model/keys.js';
import { entryOf, groupBy, unique } from '../../model/lists.js';
import type { StatedFinding, StatedLink } from '../../model/reading.js';
import { PROVES, sourceKinds, type SourceKind } from '../../readers/code/source-kinds.js';
import { MARKDOWN, type Job } from '../../readers/format.js';
import type { JobResult } from '../../readers/formats.js';
import type { Contents } from '../../readers/source-file.js';
import { marksIn } from '../../readers/text/marks.js';
import { hashIn } from '../contents.js';
import type { GitState } from '../git-history.js';
import { GitFailure } from '../git.js';
import type { Workspace } from '../workspace.js';
import { openHistoryCache, type HistoryCache } from './cache.js';
import { historyOf, type Commit, type GitHistory } from './commits.js';
import { generatedTest } from './generated.js';
import { newlyDone } from './ticks.js';
import { commonWork, messageMatcher, tasksIn, type Task } from './work.js';

const NOTHING: JobResult = {
  path: HISTORY_PATH,
  unreadable: false,
  items: [],
  links: [],
  runs: [],
  findings: [],
};

/** A commit that changes more source files than this is an import or a sweep, and says nothing of any one file. */
const BULK_FILES = 150;
const SWEEP =
  /^style\b|^(\w+(\(.*\))?: *)?(re-?format|run |apply )?(prettier|black|rustfmt|gofmt|cargo fmt|formatt(er|ing)|lint fixes)\b|^(\w+: *)?reformat/i;

export async function readHistory(
  workspace: Workspace,
  contents: Contents,
  state: GitState | GitFailure,
  cacheFolder: string | undefined,
): Promise<JobResult> {
  try {
    if (state instanceof GitFailure) throw state;
    const cache = openHistoryCache(state.root, cacheFolder);
    const reading = await readingOf(workspace, contents, state.root, await historyOf(state, cache), cache);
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
  { jobs, config }: Workspace,
  contents: Contents,
  root: string,
  history: GitHistory,
  cache: HistoryCache,
): Promise<JobResult> {
  const { commits } = history;
  let { gap } = history;
  const kindAt = sourceKinds(config);
  const byPath = new Map(jobs.map((job) => [job.path, job]));
  const sourceAt = (path: string | null): SourceKind | undefined =>
    path !== null && byPath.has(path) && Buffer.byteLength(`code:${path}`) <= MAX_KEY_BYTES
      ? kindAt(path)
      : undefined;
  const isPlan = (job: Job | undefined): job is Job =>
    job !== undefined &&
    (job.doneIn !== undefined || (MARKDOWN.test(job.path) && !job.context?.startsWith('notes')));
  const tasksOf = (job: Job): Task[] =>
    cache.one(['tasks', job.path, job.context, hashIn(contents, job.path)].join(' '), () =>
      tasksIn(job, config, contents),
    );
  const isGenerated = generatedTest(contents, cache);

  const links = new Map<string, StatedLink>();
  const tie = (paths: readonly string[], to: string, how: Pick<StatedLink, 'inferred' | 'history'>): void => {
    for (const path of paths) {
      const kind = sourceAt(path) as SourceKind;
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
  for (const { message, changes } of commits) {
    for (const mark of message.includes('[[')
      ? message.split('\n').flatMap((line) => marksIn(line, 1))
      : []) {
      if (mark.type === 'reference' && kindOf(mark.reference) === 'ticket')
        tie(
          changes.flatMap(({ now }) => (sourceAt(now) ? (now as string) : [])),
          mark.reference,
          {},
        );
    }
  }

  const editedBy = ({ changes }: Commit): string[] =>
    changes.flatMap(({ now, blobs: [before, after] }) =>
      before !== after && sourceAt(now) ? (now as string) : [],
    );
  const isBulk = (commit: Commit): boolean =>
    (commit === commits.at(-1) && !history.gap) ||
    SWEEP.test(commit.message) ||
    commit.changes.filter(({ path, blobs: [before, after] }) => before !== after && kindAt(path)).length >
      BULK_FILES;
  const telling = commits.filter((commit) => !isBulk(commit) && editedBy(commit).length > 0);
  const builtBy = (commit: Commit): string[] => editedBy(commit).filter((path) => !isGenerated(path));

  const planChanges = telling.flatMap((commit) =>
    commit.changes.flatMap((change) => {
      const job = byPath.get(change.now ?? '');
      return isPlan(job) && change.blobs[0] !== change.blobs[1] ? { commit, change, job } : [];
    }),
  );
  const marks = await newlyDone(root, planChanges, cache).catch((error: unknown) => {
    if (!(error instanceof GitFailure)) throw error;
    gap ??= {
      cause: `Earlier versions of the tasks cannot be read, since git says: ${error.message}`,
      fix: 'Clone the repository without --filter.',
    };
    return [];
  });
  const byCommit = groupBy(
    planChanges.map((each, at) => ({ ...each, done: marks[at] ?? [] })),
    ({ commit }) => commit,
  );

  const plansNamedIn = messageMatcher(jobs.filter(isPlan));
  const ticks = telling.map((commit) => {
    const own = byCommit.get(commit) ?? [];
    // A commit that writes a task down names it too, without doing it.
    const isOnlyWritten = (job: Job): boolean =>
      own.some((each) => each.job === job && each.change.status === 'A' && each.done.length === 0);
    const named = plansNamedIn(commit.message).flatMap((job) =>
      isOnlyWritten(job) ? [] : tasksOf(job).filter(({ mark }) => mark === undefined),
    );
    const ticked = own.flatMap(({ job, done }) =>
      done.length === 0 ? [] : tasksOf(job).filter(({ mark }) => mark === undefined || done.includes(mark)),
    );
    const meant = commonWork(named);
    if (meant !== undefined) tie(builtBy(commit), meant, { inferred: true });
    // Of several unrelated tasks, nothing says which a file was for.
    return { commit, work: named.length > 0 ? undefined : commonWork(ticked) };
  });
  for (const { commit, work } of ticks) if (work !== undefined) tie(builtBy(commit), work, { history: true });

  const firstWithTasks = jobs.find(
    (job) => isPlan(job) && /task|ticket|stor(y|ies)|proposal/i.test(job.path) && tasksOf(job).length > 0,
  );
  const isUnmarked = firstWithTasks && (tasksOf(firstWithTasks)[0]?.unmarked ?? false);
  const planStart = commits.findLastIndex(({ changes }) =>
    changes.some(({ now }) => isPlan(byPath.get(now ?? ''))),
  );
  const files: FileHistory = {
    formerPaths: unique(
      commits.flatMap(({ changes }) =>
        changes.flatMap(({ path }) => (!byPath.has(path) && kindAt(path) ? path : [])),
      ),
    ).sort(),
    unplannedPaths: unique(
      (isUnmarked ? commits : []).flatMap((commit, at) => {
        const added = commit.changes.flatMap(({ status, now }) =>
          status === 'A' && sourceAt(now) ? (now as string) : [],
        );
        return at > planStart || isBulk(commit) ? added : added.filter(isGenerated);
      }),
    ).sort(),
  };
  return {
    ...NOTHING,
    partial: gap !== undefined,
    findings: gap
      ? [
          notice(
            'INCOMPLETE_HISTORY',
            `${gap.cause}. Links that were read from commits before are kept.`,
            gap.fix,
          ),
        ]
      : [],
    links: [...links.values()],
    renames: history.renames.filter(({ to }) => sourceAt(to)),
    history: files.formerPaths.length + files.unplannedPaths.length > 0 ? files : undefined,
  };
}
