import { savedResults } from './native/saved-results.js';
import { CHECKS } from '../model/finding.js';
import type { FileReading } from '../model/reading.js';
import { forEachSteps, type Steps } from '../model/scheduler.js';
import { accountForFolders, accounted } from './accounting/jobs.js';
import { adrs } from './adr/format.js';
import { backlog } from './backlog/format.js';
import { bmad } from './bmad/format.js';
import { markedFiles, sourceFiles } from './code/format.js';
import type { Config } from './config.js';
import { doorstop } from './doorstop/format.js';
import { foreignFiles, type Foreign } from './foreign.js';
import type { Format, Job, Listing, PlannedJob } from './format.js';
import { knowledgeBase } from './kb/format.js';
import { keel } from './keel/format.js';
import { ticketEvidence } from './keel/ticket-evidence.js';
import { kiro } from './kiro/format.js';
import { native } from './native/format.js';
import { linkDecisions } from './native/link-decisions.js';
import { notes } from './native/notes.js';
import { openFastTrace, unlessTraced } from './openfasttrace/format.js';
import { openSpec } from './openspec/format.js';
import { atEveryRoot } from './roots.js';
import { SourceFile, type Contents } from './source-file.js';
import { specKit } from './speckit/format.js';
import { sphinxNeeds } from './sphinx-needs/format.js';
import { strictDoc } from './strictdoc/format.js';
import { taskMaster } from './taskmaster/format.js';
import { Unreadable } from './text/unreadable.js';
import { declaredTypes } from './types/format.js';

/** A file belongs to the first format that has a job for it. */
const FORMATS: readonly Format[] = [
  declaredTypes,
  linkDecisions,
  savedResults,
  atEveryRoot(keel, 'keel'),
  doorstop,
  openSpec,
  specKit,
  backlog,
  kiro,
  bmad,
  taskMaster,
  adrs,
  ticketEvidence,
  native,
  strictDoc,
  sphinxNeeds,
  knowledgeBase(() => FORMATS),
  sourceFiles(() => FORMATS),
  openFastTrace,
  notes,
  unlessTraced(markedFiles(() => FORMATS)),
];

export interface ReadingPlan {
  readonly jobs: readonly PlannedJob[];
  /** The names of the planning formats that were found. With none, the folder is not a project. */
  readonly formats: readonly string[];
  /** The files that are not the project's own, by path. */
  readonly foreign: ReadonlyMap<string, Foreign>;
}

export function* planReadingSteps(whole: Listing): Steps<ReadingPlan> {
  const foreign = foreignFiles(whole);
  const listing = {
    ...whole,
    paths: whole.paths.filter((path) => !foreign.has(path)),
    foreign: [...foreign.keys()],
  };
  const jobs = new Map<string, PlannedJob>();
  const found: Format[] = [];
  for (const format of FORMATS) {
    const claimed = jobs.size;
    const isPlanning = format.lookedFor(listing.config).length > 0;
    yield* forEachSteps(format.jobs(listing), (job) => {
      if (jobs.has(job.path)) return;
      // A file that passes to another format is read again, though it has not changed.
      const planned = { ...job, format: format.name, context: format.name + (job.context ?? '') };
      jobs.set(job.path, isPlanning ? accounted(planned) : planned);
    });
    if (jobs.size > claimed && !format.isPresent && isPlanning) found.push(format);
    yield;
  }
  for (const job of accountForFolders(listing, new Map(lookedFor(listing.config)), jobs))
    jobs.set(job.path, job);
  const formats = found.length > 0 ? found : FORMATS.filter((format) => format.isPresent?.(listing));
  return { jobs: [...jobs.values()], formats: formats.map(({ name }) => name), foreign };
}

/** For each planning format, its name and where its files would be. */
export function lookedFor(config: Config): [string, readonly string[]][] {
  return FORMATS.map((format): [string, readonly string[]] => [format.name, format.lookedFor(config)]).filter(
    ([, places]) => places.length > 0,
  );
}

export type JobResult = Omit<FileReading, 'fingerprint'>;

export function runJob(job: Job, config: Config, contents: Contents): JobResult {
  const file = new SourceFile(job.path, config, contents);
  try {
    job.read(file);
    return { path: job.path, unreadable: false, ...file.reading() };
  } catch (error) {
    if (error instanceof Unreadable) return unreadable(job.path, error);
    throw error;
  }
}

export function unreadable(path: string, { message, line }: Unreadable): JobResult {
  const finding = {
    check: 'UNREADABLE_FILE',
    severity: CHECKS.UNREADABLE_FILE.severity,
    line,
    message: `${path} cannot be read: ${message}.`,
    fix: 'Correct it. Until then it keeps the items that it had.',
  };
  return { path, unreadable: true, items: [], links: [], runs: [], findings: [finding] };
}
