// Raw SQL: Prisma cannot rank or excerpt full-text matches.
import type DataLoader from 'dataloader';
import { invalid } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { checkStorable } from '../model/json.js';
import { candidatesFor, plainReference } from '../model/references.js';
import { holdsIn } from './field-filters.js';
import { batched } from './loaders.js';
import { Prisma, type PrismaClient } from './prisma/client.js';
import type { Store } from './store.js';
import { FOREVER } from './tables.js';

const MAX_QUERY_LENGTH = 1000;

/** Puts an item that the text names above any that merely holds its words, whose scores are below 1. */
const NAMED_SCORE = 1;

export interface Hit {
  readonly item: Item;
  readonly score: number;
}

export interface SearchLoaders {
  /** The part of a body that best fits a search. */
  readonly snippet: DataLoader<{ readonly body: string; readonly text: string }, string>;
}

/**
 * The items whose key, title or body match: all the words, "a phrase", this or that, -not. The notes of a
 * knowledge base's framework are not the project's own, so they are left out unless asked for.
 */
export async function search(store: Store, graph: Graph, text: string, framework = false): Promise<Hit[]> {
  const rows = await store.prisma.$queryRaw<{ key: string; score: number }[]>`
    SELECT key, ts_rank(words, query, 33) AS score
    FROM item i, ${textQuery(text)} AS parsed (query)
    WHERE ${holdsIn(graph, 'i')} AND ${hasWords(Prisma.sql`query`)}`;
  const scores = new Map(rows.map(({ key, score }) => [key, score]));
  for (const { key } of candidatesFor(graph, plainReference(text))) scores.set(key, NAMED_SCORE);
  return graph
    .itemsAt([...scores.keys()])
    .filter(({ semantics }) => framework || !semantics.framework)
    .map((item) => ({ item, score: scores.get(item.key) ?? 0 }));
}

/** Whether the item `i` matches a tsquery. Current and old versions are indexed apart, so the planner is given both cases. */
export function hasWords(query: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`i.words @@ ${query} AND ${Prisma.raw(`(i.until = ${FOREVER} OR i.until < ${FOREVER})`)}`;
}

/** What someone typed, as a subquery that gives a tsquery. */
export function textQuery(text: string): Prisma.Sql {
  checkStorable('The search text', text);
  if (text.length > MAX_QUERY_LENGTH)
    throw invalid(`The search text is over ${MAX_QUERY_LENGTH} characters long.`);
  return queryFor(Prisma.sql`${withExclusionsMarked(text)}`);
}

export function createSearchLoaders(prisma: PrismaClient): SearchLoaders {
  return {
    snippet: batched(async (keys) => {
      const rows = await prisma.$queryRaw<{ snippet: string }[]>`
        SELECT ts_headline('english', left(body, 20000), query, 'StartSel="", StopSel="", MinWords=12, MaxWords=24')
          AS snippet
        FROM unnest(${keys.map((key) => key.body)}::text[], ${keys.map((key) => withExclusionsMarked(key.text))}::text[])
          WITH ORDINALITY AS wanted (body, text, position),
          LATERAL ${queryFor(Prisma.sql`text`)} AS parsed (query)
        ORDER BY position`;
      const snippets = new Map(keys.map((key, index) => [key, rows[index]?.snippet ?? '']));
      return (key) => (snippets.get(key) ?? '').replace(/\s+/g, ' ').trim();
    }),
  };
}

/**
 * A hyphen within a word splits it, as it does in the text searched. One that starts a word excludes it. One before
 * mere punctuation is dropped: Postgres would stack such exclusions up, and has room for only 32.
 */
function withExclusionsMarked(text: string): string {
  return text.replaceAll('\u0001', ' ').replace(/(^|\s)-(?=[^\s\p{L}\p{N}]*[\p{L}\p{N}])/gu, '$1\u0001');
}

/** The last word also matches as a prefix, so that results come while it is being typed. */
function queryFor(text: Prisma.Sql): Prisma.Sql {
  return Prisma.sql`(
    SELECT CASE WHEN whole::text LIKE '%''' THEN (whole::text || ':*')::tsquery ELSE whole END
    FROM websearch_to_tsquery('english', replace(trk_searchable(${text}), chr(1), '-')) AS whole
  )`;
}
