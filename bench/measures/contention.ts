import { deepStrictEqual, ok } from 'node:assert';
import { setTimeout as sleep } from 'node:timers/promises';
import { kindCounts } from '../repositories/nine-layers.js';
import type { Measure } from '../results.js';
import { ask, post } from '../rig/client.js';
import { sql, type SyncReport } from '../rig/rig.js';
import { percentile } from '../rig/timing.js';
import { saveToEvent } from './saves.js';

const INTERVAL_MILLISECONDS = 5;
const SMALL = 'query ($key: String) { project(slug: "bench") { item(key: $key) { key title status } } }';
const AUDIT =
  '{ project(slug: "third") { findingCounts { count } coverage { total } useCases(ready: true) { totalCount } } }';

/**
 * The 99th percentile of small queries while some work goes on. They are sent on a schedule, and timed from when
 * each was due: a client that waited for its answers would count a long stall only once.
 */
async function p99During(url: string, work: () => Promise<unknown>): Promise<number> {
  let working = true;
  const done = work().finally(() => (working = false));
  const latencies: Promise<number>[] = [];
  for (let due = performance.now(); working; due += INTERVAL_MILLISECONDS) {
    if (due > performance.now()) await sleep(due - performance.now());
    const [key, since] = [`ticket:T-${latencies.length % 3000}`, Math.min(due, performance.now())];
    latencies.push(
      ask<{ project: { item: { key: string } } }>(url, SMALL, { key }).then(({ project }) => {
        deepStrictEqual(project.item.key, key);
        return performance.now() - since;
      }),
    );
  }
  await done;
  return percentile(await Promise.all(latencies), 0.99);
}

/** The file is fetched but not parsed, which would hold up the very client that times the small queries. */
async function download(url: string, file: string): Promise<void> {
  const query = `{ project(slug: "bench") { exports { file: ${file} { content } } } }`;
  const answer = await post(url, JSON.stringify({ query }));
  ok(answer.startsWith('{"data":{"project":{"exports":{"file":{"content":"'), answer.slice(0, 500));
}

export const contention: Measure = async (rig) => {
  const database = await rig.project();
  await rig.trk(database, '-p', 'third', 'sync', rig.nineLayers(30_000));
  await sql(database, 'VACUUM ANALYZE');
  const { url, ...server } = await rig.serve(database);
  await p99During(url, () => sleep(10_000));
  const baseline = await p99During(url, () => sleep(5000));
  const auditing = await p99During(url, () => ask(url, AUDIT));
  const tracing = await p99During(url, () => download(url, 'matrix(format: CSV)'));
  const tabulating = await p99During(url, () => download(url, 'matrix(format: XLSX)'));
  const reporting = await p99During(url, () => download(url, 'report'));
  const syncing = await p99During(url, async () => {
    const report = await rig.trk<SyncReport>(
      database,
      '--url',
      url,
      '-p',
      'second',
      'sync',
      rig.nineLayers(30_000),
    );
    deepStrictEqual(report.kinds, kindCounts(30_000));
  });
  await server.stop();
  const watching = await rig.serve(database, rig.nineLayers(30_000));
  await p99During(watching.url, () => sleep(5000));
  const listing = await p99During(watching.url, () => saveToEvent(rig, watching.url, 30_000));
  await watching.stop();
  const row = { against: 'at rest', unit: 'ms', baseline } as const;
  return [
    { ...row, work: 'p99 of a small query, during a sync of 30,000 items', trk: syncing },
    { ...row, work: '… while 30,000 other items are loaded and audited', trk: auditing },
    { ...row, work: '… during an export of the whole matrix as CSV', trk: tracing },
    { ...row, work: '… and as a workbook', trk: tabulating },
    { ...row, work: '… during an export of the HTML report', trk: reporting },
    { ...row, work: '… while a file is saved, added or removed each second', trk: listing },
  ];
};
