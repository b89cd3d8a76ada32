import { deepStrictEqual, ok } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { times } from '../repositories/repository.js';
import type { Measure } from '../results.js';
import { ask, commitSteps } from '../rig/client.js';
import { sql } from '../rig/rig.js';
import { medians, timed } from '../rig/timing.js';

const COMMITS = 10_000;
const EDITED = 100;

/** Reads the very rows that have the history: their bodies, their words, and the latest commits. */
const PRESENT = `query ($key: String) { project(slug: "bench") {
  item(key: $key) { title body links { nodes { type toKey } } }
  search(text: "churned", first: 10) { nodes { item { key } } }
  commits(first: 10) { nodes { actor } } } }`;

/** Nothing is asked of Postgres. It looks at each database once a minute. */
async function untilVacuumed(database: string): Promise<void> {
  const unswept = "SELECT FROM pg_stat_user_tables WHERE relname = 'item' AND n_dead_tup > 1000";
  for (let seconds = 0; (await sql(database, unswept)).length > 0; seconds++) {
    ok(seconds < 180, 'Autovacuum has not come by.');
    await sleep(1000);
  }
}

export const history: Measure = async (rig) => {
  const [aged, young] = [await rig.project(), await rig.project()];
  const [old, fresh] = [await rig.serve(aged), await rig.serve(young)];
  const keys = times(EDITED, (at) => `ticket:edited-${at}`);
  const edit = (key: string, body: string): object => ({
    updateItem: { key, body: `Churned text, ${body}.` },
  });
  for (const { url } of [old, fresh]) {
    await commitSteps(
      url,
      keys.map((key) => ({ createItem: { kind: 'ticket', key, title: key } })),
    );
  }
  for (let commit = 0; commit < COMMITS; commit++) {
    const from = keys[commit % EDITED] as string;
    const link = { from, type: 'depends_on', to: 'ticket:T-0' };
    const isLinked = Math.floor(commit / EDITED) % 2 === 1;
    await commitSteps(old.url, [
      edit(from, `draft ${commit}`),
      isLinked ? { deleteLink: link } : { createLink: link },
    ]);
  }
  for (const { url } of [old, fresh]) for (const key of keys) await commitSteps(url, [edit(key, 'final')]);

  const read = (url: string, round: number): Promise<unknown> =>
    ask(url, PRESENT, { key: keys[round % EDITED] });
  for (let round = 0; round < EDITED; round++)
    deepStrictEqual(await read(old.url, round), await read(fresh.url, round));
  const timeReads = (): ReturnType<typeof medians<'trk' | 'baseline'>> =>
    medians(
      501,
      {
        trk: (round) => timed(() => read(old.url, round)),
        baseline: (round) => timed(() => read(fresh.url, round)),
      },
      200,
    );
  const atOnce = await timeReads();
  await untilVacuumed(aged);
  const reads = await timeReads();
  await Promise.all([old.stop(), fresh.stop()]);

  const totals = new Set<number>();
  const load = (database: string) => () =>
    timed(async () =>
      totals.add((await rig.trk<{ covered: number }>(database, 'coverage', '--no-sync')).covered),
    );
  const loads = await medians(7, { trk: load(aged), baseline: load(young) });
  deepStrictEqual(totals.size, 1);
  const row = { against: 'without them', unit: 'ms' } as const;
  return [
    { ...row, work: 'An item, a search and the log, after 10,000 commits', ...reads },
    { ...row, work: '… in the minute before autovacuum comes by', ...atOnce },
    { ...row, work: '`trk coverage --no-sync`, after 10,000 commits', ...loads },
  ];
};
