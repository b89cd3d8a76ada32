// What a file held before it went away, for when it comes back: after a change of branch, say. Raw SQL, since it
// finds the last of each record's rows, which Prisma would do by reading all of them.
import type pg from 'pg';
import type { DepartedLink } from '../core/editing/link-basis.js';
import type { Draft } from '../core/editing/draft.js';
import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { restsOnUpstream, upstreamKeyOf, type Link } from '../model/link.js';
import { unique } from '../model/lists.js';
import { meaningOf } from '../model/meaning.js';
import type { FileReading } from '../model/reading.js';
import { ITEMS, type ItemRow, type Share } from './tables.js';

const unshared: Share = (text) => text;

export async function departedItems(
  client: pg.ClientBase,
  base: Graph,
  files: readonly FileReading[],
): Promise<Map<string, Item>> {
  const keys = files.flatMap((file) => file.items.map((item) => item.key));
  const absent = keys.filter((key) => !base.item(key) && !key.includes('\0'));
  if (absent.length === 0) return new Map();
  const { rows } = await client.query<ItemRow>(
    `SELECT DISTINCT ON (key) ${ITEMS.select} FROM item
     WHERE project_id = $1 AND key = ANY ($2) AND path IS NOT NULL ORDER BY key, until DESC`,
    [base.project.id, absent],
  );
  return new Map(rows.map((row) => [row.key, ITEMS.record(row, unshared)]));
}

/** Call it once the draft has the files, and before their fingerprints are stored. */
export async function departedLinks(
  client: pg.ClientBase,
  { base, graph }: Draft,
  files: readonly FileReading[],
): Promise<DepartedLink[]> {
  const isNew = (link: Link): boolean => restsOnUpstream(link) && !base.link(link.type, link.from, link.to);
  const links = unique(files.flatMap(({ path }) => graph.catalog.byPath.get(path)))
    .flatMap((key) => graph.linksFrom(key))
    .filter(isNew);
  if (links.length === 0) return [];
  // A link that was taken out of a file that stayed was taken out on purpose, and starts afresh.
  const { rows } = await client.query<ItemRow & { place: number; linkBasis: Link['basis'] }>(
    `SELECT place::int, gone.basis AS "linkBasis", upstream.*
     FROM unnest($2::text[], $3::text[], $4::text[], $5::text[]) WITH ORDINALITY AS wanted (tail, type, head, upper, place),
       LATERAL (
         SELECT basis, origins, until FROM link
         WHERE project_id = $1 AND from_key = tail AND link.type = wanted.type AND to_key = head
         ORDER BY until DESC LIMIT 1
       ) AS gone,
       LATERAL (
         SELECT ${ITEMS.select} FROM item WHERE project_id = $1 AND key = upper AND since < gone.until
         ORDER BY until DESC LIMIT 1
       ) AS upstream
     WHERE EXISTS (
       SELECT FROM jsonb_array_elements(gone.origins) AS origin
       WHERE origin ? 'path' AND NOT EXISTS (SELECT FROM file WHERE project_id = $1 AND path = origin ->> 'path')
     )`,
    [
      base.project.id,
      ...(['from', 'type', 'to'] as const).map((part) => links.map((link) => link[part])),
      links.map(upstreamKeyOf),
    ],
  );
  return rows.map((row) => ({
    ...(links[row.place - 1] as Link),
    basis: row.linkBasis ?? { meaning: meaningOf(ITEMS.record(row, unshared)), confirmed: false },
  }));
}
