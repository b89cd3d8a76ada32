import { HISTORY_PATH } from '../model/file-report.js';
import { CHECKS } from '../model/finding.js';
import { kindOf, MAX_KEY_BYTES } from '../model/keys.js';
import type { StatedFinding, StatedLink } from '../model/reading.js';
import { runJob, type JobResult } from '../readers/formats.js';
import type { Contents } from '../readers/source-file.js';
import { historyOf, type GitHistory, type GitState } from './git-history.js';
import { GitFailure } from './git.js';
import type { Workspace } from './workspace.js';

const NOTHING: JobResult = {
  path: HISTORY_PATH,
  unreadable: false,
  items: [],
  links: [],
  runs: [],
  findings: [],
};

/** The source files of a commit implement or verify each ticket that its message names. */
export async function readCommitLinks(
  { jobs, config }: Workspace,
  contents: Contents,
  state: GitState | GitFailure,
): Promise<JobResult> {
  const history = state instanceof GitFailure ? state : await historyOf(state).catch(onlyGitFailure);
  if (history instanceof GitFailure) return { ...NOTHING, unreadable: true, findings: [refusalBy(history)] };
  const wanted = new Set([
    ...history.touched.map(({ path }) => path),
    ...history.renames.map(({ to }) => to),
  ]);
  const keys = new Map(
    jobs
      .filter(({ path }) => wanted.has(path) && Buffer.byteLength(`code:${path}`) <= MAX_KEY_BYTES)
      .map(
        (job) =>
          [
            job.path,
            runJob(job, config, contents).items.find(({ key }) => /^(code|test):/.test(key))?.key,
          ] as const,
      ),
  );
  const links = new Map<string, StatedLink>();
  for (const { path, ticket } of history.touched) {
    const from = keys.get(path);
    if (from)
      links.set(`${from}\n${ticket}`, {
        from,
        type: kindOf(from) === 'test' ? 'verifies' : 'implements',
        to: ticket,
        line: 1,
      });
  }
  return {
    ...NOTHING,
    partial: history.gap !== undefined,
    findings: noticesOf(history),
    links: [...links.values()],
    renames: history.renames.filter(({ to }) => keys.get(to)),
  };
}

function onlyGitFailure(error: unknown): GitFailure {
  if (error instanceof GitFailure) return error;
  throw error;
}

function refusalBy({ message }: GitFailure): StatedFinding {
  return {
    check: 'UNREADABLE_FILE',
    severity: CHECKS.UNREADABLE_FILE.severity,
    line: 1,
    message: `The git history cannot be read: ${message}`,
    fix: 'Make `git log` work in this folder. Until then the links from commits stay as they were.',
  };
}

function noticesOf({ gap }: GitHistory): StatedFinding[] {
  if (!gap) return [];
  const message = `${gap.cause}. Links that were read from commits before are kept.`;
  return [
    {
      check: 'INCOMPLETE_HISTORY',
      severity: CHECKS.INCOMPLETE_HISTORY.severity,
      line: 1,
      message,
      fix: gap.fix,
    },
  ];
}
