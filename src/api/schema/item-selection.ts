// The one way in which a project's items are filtered, sorted and paged. What the graph holds is tested in memory, and
// Postgres is asked for the rest: words, values, links and places.
import { invalid } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { kindIn } from '../../model/references.js';
import { isGiven, itemQuestion, type ItemQuery, type SortStep } from '../../store/item-queries.js';
import { among, matchingKeys } from '../../store/matching-keys.js';
import { search } from '../../store/search.js';
import type { Store } from '../../store/store.js';
import { pageOf, type Page, type PageArgs } from '../paging.js';
import { queryPage } from '../query-paging.js';
import {
  isSortedInMemory,
  itemOrder,
  itemTest,
  type ItemFilterInput,
  type ItemSortInput,
} from './item-lists.js';
import type { ItemView } from './refs.js';

export interface ItemSelection extends PageArgs {
  readonly filter?: ItemFilterInput | null;
  readonly sort?: readonly ItemSortInput[] | null;
}

/** `score` says how well it fits `filter.text`, where the page was cut in memory. */
export type FoundItem = ItemView & { readonly score?: number };

/** The parts of a filter that only `itemTest` can judge. Postgres can judge all the others. */
const GRAPH_PARTS = ['layers', 'phases', 'statuses', 'keys', 'path', 'fileOwned', 'titleContains'] as const;
const JUDGED_WITHOUT_A_QUERY = new Set<string>([...GRAPH_PARTS, 'kinds', 'framework', 'text']);

interface Matches {
  readonly test?: (item: Item) => boolean;
  /** For a filter with `text`: the score of each item that has the words. */
  readonly scores?: ReadonlyMap<Item, number>;
}

/** Any filter, as a test of an item. */
export async function matchesOf(
  store: Store,
  graph: Graph,
  given?: ItemFilterInput | null,
): Promise<Matches> {
  const inGraph = itemTest(graph, given);
  const { text, ...filter } = given ?? {};
  const needsQuery = Object.entries(filter).some(
    ([part, value]) => isGiven(value) && !JUDGED_WITHOUT_A_QUERY.has(part),
  );
  const keys = needsQuery && (await matchingKeys(store, await itemQuestion(store, graph, 'items', filter)));
  const hits = isGiven(text) ? await search(store, graph, text, true) : undefined;
  const scores = hits && new Map(hits.map(({ item, score }) => [item, score]));
  if (!inGraph || (!keys && !scores)) return { test: inGraph };
  return {
    scores,
    test: (item) => inGraph(item) && (!keys || keys.has(item.key)) && (!scores || scores.has(item)),
  };
}

export async function selectItems(store: Store, graph: Graph, args: ItemSelection): Promise<Page<FoundItem>> {
  const { filter } = args;
  const sort = args.sort?.length ? args.sort : usualSort(filter);
  if (sort.some(({ field, path }) => isGiven(field) === isGiven(path)))
    throw invalid('A step of a sort takes either `field` or `path`.');
  if (!sort.every(isSortedInMemory))
    return pageInPostgres(store, graph, { ...filter, sort: sort.map(stepOf) }, args);
  if (!isGiven(filter?.text) && sort.some(({ field }) => field === 'RELEVANCE'))
    throw invalid('Sorting by RELEVANCE needs a `text`.');
  const { test, scores } = await matchesOf(store, graph, filter);
  return pageOf(
    {
      members: scores ? [...scores.keys()] : candidatesFor(graph, filter),
      order: itemOrder(sort, scores),
      where: test,
      view: (item) => ({ graph, item, score: scores?.get(item) }),
    },
    args,
  );
}

/** For an order that Postgres has to work out, where its indexes can end a page early. */
export async function pageInPostgres(
  store: Store,
  graph: Graph,
  query: ItemFilterInput & ItemQuery,
  args: PageArgs,
): Promise<Page<ItemView>> {
  if (isGiven(args.last) || isGiven(args.before))
    throw invalid('This sort pages forward only. In place of `last` or `before`, reverse it.');
  const scoped = await itemQuestion(store, graph, 'items', query);
  const test = GRAPH_PARTS.some((part) => isGiven(query[part])) && itemTest(graph, query);
  const narrowed = test ? among(scoped, candidatesFor(graph, query).filter(test)) : scoped;
  return queryPage(store, narrowed, args, (key) => ({ graph, item: graph.item(key) as Item }));
}

function usualSort(filter: ItemSelection['filter']): ItemSortInput[] {
  if (filter?.near) return [{ field: 'DISTANCE' }];
  return isGiven(filter?.text) ? [{ field: 'RELEVANCE', descending: true }] : [];
}

/** The fewest items that hold all that a filter can match. */
function candidatesFor(graph: Graph, filter: ItemSelection['filter']): readonly Item[] {
  const [kind, another] = filter?.kinds ?? [];
  return graph.items(kind !== undefined && another === undefined ? kindIn(graph, kind) : undefined);
}

function stepOf({ field, path, ...direction }: ItemSortInput): SortStep {
  switch (field) {
    case 'SOURCE':
      throw invalid('SOURCE cannot be combined with `path`, `nulls`, LINK_COUNT, DISTANCE or Z_INDEX.');
    case 'KEY':
    case 'KIND':
    case 'TITLE':
    case 'STATUS':
      return { ...direction, field: field.toLowerCase() };
    default:
      return { ...direction, field: path, by: field };
  }
}
