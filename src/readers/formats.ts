import { CHECKS } from '../model/finding.js';
import type { FileReading } from '../model/reading.js';
import { forEachSteps, type Steps } from '../model/scheduler.js';
import { adrs } from './adr/format.js';
import { backlog } from './backlog/format.js';
import { markedFiles, sourceFiles } from './code/format.js';
import type { Config } from './config.js';
import { doorstop } from './doorstop/format.js';
import type { Format, Job, Listing } from './format.js';
import { knowledgeBase } from './kb/format.js';
import { keel } from './keel/format.js';
import { ticketEvidence } from './keel/ticket-evidence.js';
import { native } from './native/format.js';
import { notes } from './native/notes.js';
import { openFastTrace, unlessTraced } from './openfasttrace/format.js';
import { openSpec } from './openspec/format.js';
import { atEveryRoot } from './roots.js';
import { SourceFile, type Contents } from './source-file.js';
import { specKit } from './speckit/format.js';
import { Unreadable } from './text/unreadable.js';
import { declaredTypes } from './types/format.js';

/** A file belongs to the first format that has a job for it. */
const FORMATS: readonly Format[] = [
  declaredTypes,
  atEveryRoot(keel, 'keel'),
  doorstop,
  openSpec,
  specKit,
  backlog,
  adrs,
  ticketEvidence,
  native,
  knowledgeBase(() => FORMATS),
  sourceFiles(() => FORMATS),
  openFastTrace,
  notes,
  unlessTraced(markedFiles(() => FORMATS)),
];

export interface ReadingPlan {
  readonly jobs: readonly Job[];
  /** The names of the planning formats that were found. With none, the folder is not a project. */
  readonly formats: readonly string[];
}

export function* planReadingSteps(listing: Listing): Steps<ReadingPlan> {
  const jobs = new Map<string, Job>();
  const found: Format[] = [];
  for (const format of FORMATS) {
    const claimed = jobs.size;
    yield* forEachSteps(format.jobs(listing), ({ path, consults, context = '', read }) => {
      // A file that passes to another format is read again, though it has not changed.
      if (!jobs.has(path)) jobs.set(path, { path, consults, context: format.name + context, read });
    });
    if (jobs.size > claimed && !format.isPresent && format.lookedFor(listing.config).length > 0)
      found.push(format);
    yield;
  }
  const formats = found.length > 0 ? found : FORMATS.filter((format) => format.isPresent?.(listing));
  return { jobs: [...jobs.values()], formats: formats.map(({ name }) => name) };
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
