import { entryOf } from '../model/lists.js';
import type { Config } from '../readers/config.js';
import type { Job } from '../readers/format.js';
import { runJob, type JobResult } from '../readers/formats.js';
import type { Contents } from '../readers/source-file.js';
import { hashIn } from './contents.js';

type Kept = { readonly hash: string; readonly result: JobResult };

const results = new WeakMap<Contents, Map<Job, Kept>>();

/** `runJob`, once in a sync. The history needs the tasks of the same files that the sync reads. */
export function resultOf(job: Job, config: Config, contents: Contents): JobResult {
  const last = results.get(contents)?.get(job);
  if (last && last.hash === hashIn(contents, job.path)) return last.result;
  const result = runJob(job, config, contents);
  entryOf(results, contents, () => new Map<Job, Kept>()).set(job, {
    hash: hashIn(contents, job.path),
    result,
  });
  return result;
}

/** A watching server keeps its first `Contents`, and must not keep every reading with them. */
export function forgetResults(contents: Contents): void {
  results.delete(contents);
}
