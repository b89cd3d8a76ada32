// Raw SQL: whole projects are read row by row as they arrive, which Prisma cannot do.
import { once } from 'node:events';
import pg from 'pg';
import type { Changes, Delta, Records } from '../model/delta.js';
import type { Graph } from '../model/graph.js';
import { entryOf, unique } from '../model/lists.js';
import { createYielder, runYielding } from '../model/scheduler.js';
import { inherits, type Lineage } from './inheritance.js';
import { RECORD_NAMES, TABLES, type Share } from './tables.js';

/** A row holds at the stops from `enters` up to, but not at, `leaves`. */
interface Span {
  readonly enters: number;
  readonly leaves: number;
}

/**
 * Derives the graphs of some revisions from one that is at hand, forward or backward, with one statement for
 * each table. Starting from the empty graph, this is also how a project is first loaded.
 */
export async function deriveGraphs(
  pool: pg.Pool,
  base: Graph,
  revisions: readonly number[],
): Promise<Graph[]> {
  const stops = unique([base.revision, ...revisions]).sort((a, b) => a - b);
  const texts = new Map<string | null, string | null>();
  const share: Share = (text) => entryOf(texts, text, () => text) as typeof text;
  const steps = await Promise.all(
    RECORD_NAMES.map((name) => stepsOf(pool, name, base.project, stops, share)),
  );
  texts.clear();
  const deltaTo = (stop: number, backward: boolean): Delta => {
    const entries = steps.map((stepTo, table) => {
      const { removed, added } = stepTo(stop);
      return [RECORD_NAMES[table], backward ? { removed: added, added: removed } : { removed, added }];
    });
    return Object.fromEntries(entries) as Delta;
  };

  const start = stops.indexOf(base.revision);
  const graphs: Graph[] = [];
  for (let stop = start + 1, graph = base; stop < stops.length; stop++) {
    graphs.push((graph = await runYielding(graph.withSteps(deltaTo(stop, false), stops[stop] as number))));
  }
  for (let stop = start, graph = base; stop > 0; stop--) {
    graphs.push((graph = await runYielding(graph.withSteps(deltaTo(stop, true), stops[stop - 1] as number))));
  }
  return graphs;
}

/** For one table, what changes on the way from the previous stop to a given one. */
async function stepsOf<Name extends keyof Records>(
  pool: pg.Pool,
  name: Name,
  project: Lineage,
  stops: readonly number[],
  share: Share,
): Promise<(stop: number) => Changes<Records[Name]>> {
  const table = TABLES[name];
  const [first = 0, second = 0] = stops;
  // Nothing holds at revision 0. Saying so keeps a first load from reading the rows of a long history.
  const outlives = first === 0 ? second : first;
  const entering = stops.map((): Records[Name][] => []);
  const leaving = stops.map((): Records[Name][] => []);
  // What a view inherits holds at all of its revisions.
  const inherited = first === 0 ? inherits(project, table, table.name) : undefined;
  const andInherited = inherited
    ? `UNION ALL SELECT ${table.select}, 1, ${stops.length} FROM ${table.name} WHERE ${inherited}`
    : '';
  await forEachRow<Span>(
    pool,
    `SELECT * FROM (
       SELECT ${table.select}, width_bucket(since - 1, $2::int[]) AS enters, width_bucket(until - 1, $2::int[]) AS leaves
       FROM ${table.name}
       WHERE project_id = $1 AND until > $5 AND since <= $4 AND (since > $3 OR until <= $4)
     ) AS spans WHERE enters < leaves ${andInherited}`,
    [project.id, stops, first, stops.at(-1), outlives],
    (row) => {
      const record = table.record(row as never, share);
      if (row.enters > 0) entering[row.enters]?.push(record);
      leaving[row.leaves]?.push(record);
    },
  );
  return (stop) => ({ removed: leaving[stop] ?? [], added: entering[stop] ?? [] });
}

/** Hands rows over as they arrive. Held all at once, they would take as much memory as the graph that they make. */
async function forEachRow<Row extends object>(
  pool: pg.Pool,
  text: string,
  values: unknown[],
  take: (row: Row) => void,
): Promise<void> {
  const client = await pool.connect();
  const { stream } = client.connection;
  const giveWay = createYielder();
  const onRow = (row: Row): void => {
    take(row);
    // Node would read megabytes from a busy socket before it looked at any other.
    const pause = stream.isPaused() ? undefined : giveWay();
    if (!pause) return;
    stream.pause();
    void pause.then(() => stream.resume());
  };
  try {
    await once(client.query(new pg.Query<Row>(text, values).on('row', onRow)), 'end');
    client.release();
  } catch (error) {
    client.release(true);
    throw error;
  }
}
