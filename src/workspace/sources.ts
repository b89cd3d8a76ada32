import { hash } from 'node:crypto';
import { HISTORY_PATH } from '../model/file-report.js';
import { MAX_PATH_BYTES } from '../model/keys.js';
import { entryOf } from '../model/lists.js';
import { forEachSteps, type Steps } from '../model/scheduler.js';
import { type Config } from '../readers/config.js';
import type { Job } from '../readers/format.js';
import { runJob, unreadable, type JobResult } from '../readers/formats.js';
import { LOCK_FILE, parseLock } from '../readers/native/confirmations.js';
import { SourceFile, type Contents } from '../readers/source-file.js';
import type { Parse } from '../readers/symbols/parse.js';
import { sourceItemIn, withSymbols } from '../readers/symbols/scope.js';
import { Unreadable } from '../readers/text/unreadable.js';
import { hashIn } from './contents.js';
import type { GitState } from './git-history.js';
import { GitFailure } from './git.js';
import { readHistory, type HistoryOptions } from './history/links.js';
import { resultOf } from './job-results.js';
import { breachesIn, idleRule, rulesIn, type CompiledPrincipleRule } from './rules.js';
import { readerSourceHash } from './source-hash.js';
import { settingIn } from './walk.js';
import { isConstitution, type Workspace } from './workspace.js';

/** Something that a sync reads as one: a file, or the repository's history. */
export interface FingerprintedJob {
  readonly path: string;
  fingerprint(): string;
  /** It has taken the text of its files by the time that it returns. */
  read(parse?: Parse): JobResult | Promise<JobResult>;
}

const nothingIn = (path: string): JobResult => ({
  path,
  unreadable: false,
  items: [],
  links: [],
  runs: [],
  findings: [],
});

/** The files of a workspace that a sync reads. They hold for as long as the workspace does. */
export interface Sources {
  readonly paths: ReadonlySet<string>;
  /** `isNamedBySymbol` is for a source file, one of whose symbols another file links to. */
  at(path: string, contents: Contents, isNamedBySymbol?: boolean): FingerprintedJob;
  /** Those whose fingerprints cover a file. */
  dependingOn(path: string): string[];
  history(state: GitState | GitFailure, contents: Contents, options: HistoryOptions): FingerprintedJob;
}

export function* findSourcesSteps(workspace: Workspace, first: Contents): Steps<Sources> {
  const { jobs, config, tree, root } = workspace;
  const settings = shortHash(readerSourceHash() + JSON.stringify(config) + settingIn(root, '.adr-dir'));
  const jobsByPath = new Map<string, Job>();
  const paths = new Set<string>();
  const consulters = new Map<string, string[]>();
  const rules: CompiledPrincipleRule[] = [];
  yield* forEachSteps(jobs, (job) => {
    jobsByPath.set(job.path, job);
    paths.add(job.path);
    for (const consulted of job.consults ?? [])
      entryOf(consulters, consulted, (): string[] => []).push(job.path);
    if (isConstitution(workspace, job.path))
      rules.push(...rulesIn(job.path, runJob(job, config, first).items));
  });

  const files = [...tree.files.keys()];
  const idle = rules.filter((rule) => !files.some((path) => rule.covers(path)));
  const rulesFor = (path: string): CompiledPrincipleRule[] =>
    path === LOCK_FILE ? [] : rules.filter((rule) => rule.covers(path));

  if (tree.files.has(LOCK_FILE)) paths.add(LOCK_FILE);
  // A rule may cover files that no format reads.
  yield* forEachSteps(files, (path) => {
    if (!paths.has(path) && rulesFor(path).length > 0) paths.add(path);
  });
  const causes = new Map(tree.closedFolders);
  for (const path of causes.keys()) paths.add(path);
  // A path that cannot be stored is reported under a shortened one.
  for (const path of [...paths].filter(isTooLong)) {
    const shortened = `${path.slice(0, 200).toWellFormed()}…${shortHash(path)}`;
    paths.delete(path);
    paths.add(shortened);
    causes.set(shortened, `its path is over ${MAX_PATH_BYTES} bytes long`);
  }

  function at(path: string, contents: Contents, isNamedBySymbol = false): FingerprintedJob {
    const cause = causes.get(path);
    if (cause !== undefined)
      return { path, fingerprint: () => cause, read: () => unreadable(path, new Unreadable(cause)) };
    const job = path === LOCK_FILE ? undefined : jobsByPath.get(path);
    const own = rulesFor(path);
    const idling = idle.filter(({ source }) => source.path === path).map(idleRule);
    return {
      path,
      fingerprint() {
        const parts = [settings, job?.context, hashIn(contents, path), isNamedBySymbol];
        for (const consulted of job?.consults ?? []) parts.push(consulted, hashIn(contents, consulted));
        for (const { principle, mode, pattern } of own) parts.push(principle + mode + pattern);
        for (const { message } of idling) parts.push(message);
        return shortHash(parts.join('\n'));
      },
      read(parse) {
        const reading = job
          ? readWithSymbols(job, config, contents, isNamedBySymbol, parse)
          : path === LOCK_FILE
            ? readLock(contents)
            : nothingIn(path);
        const breaches = own.length > 0 ? breachesIn(path, own, contents) : [];
        if (idling.length + breaches.length === 0) return reading;
        return Promise.resolve(reading).then((outcome) => ({
          ...outcome,
          findings: [...outcome.findings, ...idling, ...breaches],
        }));
      },
    };
  }

  return {
    paths,
    at,
    dependingOn: (path) => [path, ...(consulters.get(path) ?? [])].filter((each) => paths.has(each)),
    history: (state, contents, options) => ({
      path: HISTORY_PATH,
      fingerprint() {
        const parts =
          state instanceof GitFailure ? [state.message] : [state.commit, state.staged, state.boundaries];
        return shortHash([settings, JSON.stringify(parts), ...jobsByPath.keys()].join('\n'));
      },
      read: () => readHistory(workspace, contents, state, options),
    }),
  };
}

function readWithSymbols(
  job: Job,
  config: Config,
  contents: Contents,
  isNamedBySymbol: boolean,
  parse: Parse | undefined,
): JobResult | Promise<JobResult> {
  const result = resultOf(job, config, contents);
  const source = sourceItemIn(result, job.path);
  if (!source) return result;
  try {
    return withSymbols(
      result,
      source,
      new SourceFile(job.path, config, contents).peek(),
      isNamedBySymbol,
      parse,
    );
  } catch (error) {
    if (error instanceof Unreadable) return unreadable(job.path, error);
    throw error;
  }
}

function isTooLong(path: string): boolean {
  return path.length > MAX_PATH_BYTES / 3 && Buffer.byteLength(path) > MAX_PATH_BYTES;
}

function readLock(contents: Contents): JobResult {
  try {
    return { ...nothingIn(LOCK_FILE), confirmations: parseLock(contents.bytes(LOCK_FILE)) };
  } catch (error) {
    if (error instanceof Unreadable) return unreadable(LOCK_FILE, error);
    throw error;
  }
}

function shortHash(text: string): string {
  return hash('sha256', text, 'base64url').slice(0, 20);
}
