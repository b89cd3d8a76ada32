import { invalid } from '../model/errors.js';
import { parseInstant } from '../readers/text/scalars.js';
import { ask, graphql, hasCode, unlessNotFound, type Client } from './client.js';

const REVISION = graphql(`
  query Revision($project: String!, $asOf: DateTime, $baseline: String, $gitCommit: String) {
    project(slug: $project, asOf: $asOf, baseline: $baseline, gitCommit: $gitCommit) { revision }
  }
`);

/** Undefined for a text that does not look like a date. A day alone is taken at the given time of day, in UTC. */
export function timeIn(text: string, timeOfDay: string): Date | undefined {
  if (!/^\d{4}-\d\d-\d\d/.test(text)) return undefined;
  const time = parseInstant(text.length === 10 ? `${text}T${timeOfDay}` : text);
  if ('problem' in time) throw invalid(`"${text}" ${time.problem}.`);
  return time.value;
}

/**
 * The revision that a number, a time, a baseline or a git commit names. A day means the end of that day. In the
 * checkout at `root`, any name that git has for a commit will do.
 */
export async function revisionAt(
  client: Client,
  project: string,
  when: string,
  root?: string,
): Promise<number> {
  const revisionBy = async (named: {
    asOf?: string;
    baseline?: string;
    gitCommit?: string;
  }): Promise<number> => (await ask(client, REVISION, { project, ...named })).project?.revision ?? 0;
  if (/^\d+$/.test(when)) {
    // A short hash may be all digits.
    const ofCommit = /^\d{7,64}$/.test(when)
      ? await revisionBy({ gitCommit: when }).catch(unlessNotFound)
      : undefined;
    if (ofCommit === undefined && Number(when) >= 2 ** 31) throw invalid(`There is no revision ${when}.`);
    return ofCommit ?? Number(when);
  }
  const time = timeIn(when, '23:59:59.999');
  if (time) return revisionBy({ asOf: time.toISOString() });
  return revisionBy({ baseline: when }).catch(async (error: unknown) => {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
    const { commitNamed } = await import('../workspace/git.js');
    const named = root === undefined ? undefined : await commitNamed(root, when).catch(() => undefined);
    const gitCommit = named ?? /^[\da-f]{4,64}$/i.exec(when)?.[0];
    if (gitCommit === undefined) throw error;
    return revisionBy({ gitCommit });
  });
}
