import { createHash } from 'node:crypto';
import { liesIn } from '../model/file-patterns.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { kindOf } from '../model/keys.js';
import type { StatedFinding, StatedLink } from '../model/reading.js';
import type { Job } from '../readers/format.js';
import { runJob, unreadable, type Outcome } from '../readers/formats.js';
import { LOCK_FILE, parseLock } from '../readers/native/confirmations.js';
import type { Contents } from '../readers/source-file.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { readerEdition } from './edition.js';
import { historyOf, type GitState } from './git-history.js';
import { breachesIn, idleRule, rulesIn, type Rule } from './rules.js';
import { settingIn } from './walk.js';
import type { Workspace } from './workspace.js';

/** Something that a sync reads as one: a file, or the repository's history. */
export interface Source {
  readonly path: string;
  fingerprint(): string;
  read(): Outcome | Promise<Outcome>;
}

const nothingIn = (path: string): Outcome => ({
  path,
  unreadable: false,
  items: [],
  links: [],
  runs: [],
  findings: [],
});

export function sourcesOf(
  workspace: Workspace,
  contents: Contents,
  gitState: GitState | undefined,
): Source[] {
  const { jobs, config, tree, root } = workspace;
  const settings = shortHash(readerEdition() + JSON.stringify(config) + settingIn(root, '.adr-dir'));
  const hashOf = (path: string): string => {
    try {
      return contents.sha256(path);
    } catch (error) {
      return (error as Unreadable).message;
    }
  };
  const fileSource = (
    { path, consults = [], context }: Omit<Job, 'read'>,
    read: Source['read'],
    rules: readonly Rule[],
  ): Source => ({
    path,
    fingerprint() {
      const ruled = rules.map(({ principle, mode, pattern }) => principle + mode + pattern);
      const consulted = consults.flatMap((each) => [each, hashOf(each)]);
      const idling = idleIn(path).map(({ message }) => message);
      return shortHash([settings, context, hashOf(path), ...consulted, ...ruled, ...idling].join('\n'));
    },
    async read() {
      const outcome = await read();
      return {
        ...outcome,
        findings: [
          ...outcome.findings,
          ...idleIn(path),
          ...(rules.length > 0 ? breachesIn(path, rules, contents) : []),
        ],
      };
    },
  });

  const isConstitution = ({ path }: Job): boolean =>
    config.paths.constitution.some((place) => liesIn(path.toLowerCase(), place.toLowerCase()));
  const rules = jobs
    .filter(isConstitution)
    .flatMap((job) => rulesIn(job.path, runJob(job, config, contents).items));
  const idle = rules.filter((rule) => ![...tree.files.keys()].some((path) => rule.covers(path)));
  const idleIn = (path: string): StatedFinding[] =>
    idle.filter(({ source }) => source.path === path).map(idleRule);
  const rulesFor = (path: string): Rule[] => rules.filter((rule) => rule.covers(path));
  const sources = new Map(
    jobs.map((job) => [job.path, fileSource(job, () => runJob(job, config, contents), rulesFor(job.path))]),
  );

  if (tree.files.has(LOCK_FILE))
    sources.set(
      LOCK_FILE,
      fileSource({ path: LOCK_FILE }, () => readLock(contents), []),
    );
  // A rule may cover files that no format reads.
  for (const path of rules.length > 0 ? tree.files.keys() : []) {
    if (!sources.has(path) && rulesFor(path).length > 0)
      sources.set(
        path,
        fileSource({ path }, () => nothingIn(path), rulesFor(path)),
      );
  }
  for (const [path, cause] of tree.closedFolders) {
    sources.set(path, {
      path,
      fingerprint: () => cause,
      read: () => unreadable(path, new Unreadable(cause)),
    });
  }
  if (gitState) {
    const state = shortHash(
      [settings, gitState.commit, JSON.stringify(gitState.staged), ...jobs.map(({ path }) => path)].join(
        '\n',
      ),
    );
    sources.set(HISTORY_PATH, {
      path: HISTORY_PATH,
      fingerprint: () => state,
      read: () => readHistory(workspace, contents, gitState),
    });
  }
  return [...sources.values()];
}

function readLock(contents: Contents): Outcome {
  try {
    return { ...nothingIn(LOCK_FILE), confirmations: parseLock(contents.bytes(LOCK_FILE)) };
  } catch (error) {
    if (error instanceof Unreadable) return unreadable(LOCK_FILE, error);
    throw error;
  }
}

/** The source files of a commit implement or verify each ticket that its message names. */
async function readHistory(
  { jobs, config }: Workspace,
  contents: Contents,
  state: GitState,
): Promise<Outcome> {
  const history = await historyOf(state).catch(() => undefined);
  if (!history) return unreadable(HISTORY_PATH, new Unreadable('`git log` failed'));
  const wanted = new Set([
    ...history.touched.map(({ path }) => path),
    ...history.renames.map(({ to }) => to),
  ]);
  const keys = new Map(
    jobs
      .filter(({ path }) => wanted.has(path))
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
    ...nothingIn(HISTORY_PATH),
    links: [...links.values()],
    renames: history.renames.filter(({ to }) => keys.get(to)),
  };
}

function shortHash(text: string): string {
  return createHash('sha256').update(text).digest().toString('base64url', 0, 15);
}
