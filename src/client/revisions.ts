import { invalid } from '../model/errors.js';
import { parseInstant } from '../readers/text/scalars.js';
import { ask, graphql, type Client } from './client.js';

const REVISION = graphql(`
  query Revision($project: String!, $asOf: DateTime, $baseline: String) {
    project(slug: $project, asOf: $asOf, baseline: $baseline) { revision }
  }
`);

/** The revision that a number, a time or a baseline names. A day means the end of that day, in UTC. */
export async function revisionAt(client: Client, project: string, when: string): Promise<number> {
  if (/^\d+$/.test(when)) {
    if (Number(when) >= 2 ** 31) throw invalid(`There is no revision ${when}.`);
    return Number(when);
  }
  const time = /^\d{4}-\d\d-\d\d/.test(when)
    ? parseInstant(when.length === 10 ? `${when}T23:59:59.999` : when)
    : undefined;
  if (time && 'problem' in time) throw invalid(`"${when}" ${time.problem}.`);
  const named = time ? { asOf: time.value.toISOString() } : { baseline: when };
  return (await ask(client, REVISION, { project, ...named })).project?.revision ?? 0;
}
