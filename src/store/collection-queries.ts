import { collectionNamed, descendantsOf, itemKeysIn, levelsOf, type Scoped } from '../collections/nesting.js';
import { invalid } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import { itemNamed } from '../model/references.js';
import type { ItemQuery, Question } from './item-queries.js';
import { collectionSize } from './sizes.js';
import type { Store } from './store.js';

interface Range {
  readonly min?: number | null;
  readonly max?: number | null;
}

export interface CollectionQuery
  extends Scoped, Pick<ItemQuery, 'where' | 'text' | 'created' | 'updated' | 'sort'> {
  readonly parent?: string | null;
  readonly namePattern?: string | null;
  readonly types?: string[] | null;
  readonly itemCount?: Range | null;
  readonly sizeBytes?: Range | null;
}

/** A collection is an item, so a query for some is a query for the items that its own conditions leave. */
export async function collectionQuestion(
  store: Store,
  graph: Graph,
  query: CollectionQuery,
): Promise<Question> {
  const { parent, namePattern, itemCount, sizeBytes, where, text, created, updated, sort } = query;
  const types = query.types?.map((type) => itemNamed(graph, type, 'collection_type').key);
  const within = (value: number, { min, max }: Range): boolean =>
    value >= (min ?? 0) && value <= (max ?? Infinity);
  const root = typeof parent === 'string' ? collectionNamed(graph, parent).key : null;
  const isNamed = await nameTest(namePattern);
  const candidates = descendantsOf(graph, root, levelsOf(query, 'RECURSIVE') + 1)
    .filter(
      ({ title, fields }) =>
        isNamed(title) && (types?.some((type) => type === fields.collection_type) ?? true),
    )
    .filter(({ key }) => !itemCount || within(itemKeysIn(graph, key).length, itemCount));
  const fits = await Promise.all(
    candidates.map(
      async ({ key }) => !sizeBytes || within(await collectionSize(store, graph, key), sizeBytes),
    ),
  );
  const keys = candidates.filter((_, at) => fits[at]).map(({ key }) => key);
  return { graph, subject: 'items', keys, query: { where, text, created, updated, sort } };
}

async function nameTest(pattern: string | null | undefined): Promise<(title: string) => boolean> {
  if (typeof pattern !== 'string') return () => true;
  if (pattern.length > 200) throw invalid('`namePattern` may be 200 characters long at most.');
  const { RE2JS } = await import('re2js');
  const source = Array.from(pattern, (each) =>
    each === '*' ? '.*' : each === '?' ? '.' : RE2JS.quote(each),
  ).join('');
  const compiled = RE2JS.compile(source, RE2JS.CASE_INSENSITIVE | RE2JS.DOTALL);
  return (title) => compiled.matches(title);
}
