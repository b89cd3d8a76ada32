// Raw SQL: a revision's records are written in bulk, which Prisma cannot do.
import type pg from 'pg';
import type { Draft } from '../core/editing/draft.js';
import type { Changes, Delta, Records } from '../model/delta.js';
import { copyRows } from './copy.js';
import { keepIndexes } from './indexes.js';
import { baseOf, copyInherited } from './inheritance.js';
import { CHANNEL } from './listener.js';
import type { Commit } from './prisma/client.js';
import { FOREVER, RECORD_NAMES, TABLES, type TableMapping } from './tables.js';

/** `unwritten` is `delta`, less the rows that were written ahead. */
export async function writeRevision(
  client: pg.ClientBase,
  draft: Draft,
  delta: Delta,
  { actor, summary, gitCommit }: Pick<Commit, 'actor' | 'summary' | 'gitCommit'>,
  unwritten: Delta,
): Promise<void> {
  if (baseOf(draft.base.project))
    for (const name of RECORD_NAMES)
      await ownRemoved(client, draft, TABLES[name] as TableMapping<Records[typeof name]>, delta[name]);
  await fetchKeptBodies(client, draft, delta);
  for (const name of RECORD_NAMES)
    await write(client, draft, TABLES[name] as TableMapping<Records[typeof name]>, unwritten[name]);
  await keepIndexes(client, draft.graph, delta);
  await client.query(
    `WITH raised AS (UPDATE project SET revision = $2 WHERE id = $1),
          logged AS (INSERT INTO commit (project_id, revision, actor, at, summary, git_commit)
                     VALUES ($1, $2, $3, $4, $5, $6))
     SELECT pg_notify('${CHANNEL}', $1::text)`,
    [draft.base.project.id, draft.revision, actor, new Date(draft.time), summary, gitCommit],
  );
}

/** The view of a branch can end only rows of its own. */
async function ownRemoved<T>(
  client: pg.ClientBase,
  draft: Draft,
  table: TableMapping<T>,
  { removed }: Changes<T>,
): Promise<void> {
  if (removed.length === 0) return;
  const rows = removed.map((record) => table.cells(record, draft.bodies));
  const lists = table.identity.map((_, column) => `$${column + 1}::text[]`);
  await copyInherited(
    client,
    draft.base.project,
    table,
    `(${table.identity.join(', ')}) IN (SELECT * FROM unnest(${lists.join(', ')}))`,
    table.identity.map((_, column) => rows.map((cells) => cells[column] ?? null)),
  );
}

/** An item that changed in other ways keeps its body, which only its previous row has. */
async function fetchKeptBodies(client: pg.ClientBase, draft: Draft, { items }: Delta): Promise<void> {
  const needed = new Set(items.added.map((item) => item.bodyDigest));
  const keys = items.removed
    .filter(
      ({ bodyDigest }) => bodyDigest !== null && needed.has(bodyDigest) && !draft.bodies.has(bodyDigest),
    )
    .map((item) => item.key);
  if (keys.length === 0) return;
  const { rows } = await client.query<{ body: string }>(
    `SELECT body FROM item WHERE project_id = $1 AND key = ANY ($2) AND until = ${FOREVER}`,
    [draft.base.project.id, keys],
  );
  for (const { body } of rows) draft.keepBody(body);
}

async function write<T>(
  client: pg.ClientBase,
  draft: Draft,
  table: TableMapping<T>,
  changes: Changes<T>,
): Promise<void> {
  const { name, identity } = table;
  const projectId = draft.base.project.id;
  if (changes.removed.length > 0) {
    const removed = changes.removed.map((record) => table.cells(record, draft.bodies));
    const lists = identity.map((_, column) => `$${column + 3}::text[]`);
    const key = `project_id, ${identity.join(', ')}, until`;
    const wanted = `$1, ${identity.map((column) => `gone.${column}`).join(', ')}, ${FOREVER}`;
    await client.query(
      // Only the primary key gives this order. Asked for equal values in a project that has not been analysed yet,
      // Postgres takes an index that has it read all the project's rows.
      `UPDATE ${name} SET until = $2 WHERE ctid = ANY (ARRAY(
         SELECT found.ctid FROM unnest(${lists.join(', ')}) AS gone (${identity.join(', ')}),
           LATERAL (SELECT ctid, ${key} FROM ${name} WHERE (${key}) >= (${wanted}) ORDER BY ${key} LIMIT 1) AS found
         WHERE (${key.replace(/\w+/g, 'found.$&')}) = (${wanted})))`,
      [projectId, draft.revision, ...identity.map((_, column) => removed.map((cells) => cells[column]))],
    );
  }
  await addRows(client, draft, table, changes.added);
}

export function addRows<T>(
  client: pg.ClientBase,
  draft: Draft,
  table: TableMapping<T>,
  records: readonly T[],
): Promise<void> {
  const columns = ['project_id', 'since', 'until', ...table.identity, ...table.otherColumns];
  return copyRows(client, table.name, columns, records, (record) => [
    draft.base.project.id,
    draft.revision,
    FOREVER,
    ...table.cells(record, draft.bodies),
  ]);
}
