import { type Json } from '../model/json.js';
import { digestOf } from '../model/meaning.js';
import { orderOf } from '../store/item-order.js';
import { countOf, positionsOf } from '../store/item-pages.js';
import type { ScopedQuery } from '../store/item-queries.js';
import type { Store } from '../store/store.js';
import { decodeCursor, encodeCursor } from './cursors.js';
import { DEFAULT_PAGE_SIZE, offsetIn, pageSize, type Page, type PageArgs } from './paging.js';

/** A page that Postgres cuts. Its cursors hold positions, as those of `pageOf` do. */
export async function queryPage<View>(
  store: Store,
  scoped: ScopedQuery,
  args: Pick<PageArgs, 'first' | 'after' | 'offset'>,
  view: (id: string) => View,
): Promise<Page<View>> {
  const [limit, offset] = [pageSize('first', args.first) ?? DEFAULT_PAGE_SIZE, offsetIn(args)];
  const steps = orderOf(scoped);
  const name = digestOf(
    JSON.stringify([
      scoped.subject,
      steps.map(({ field, by, descending, nulls }) => [field, by, !!descending, nulls ?? 'LAST']),
    ]),
  );
  const fits = (position: readonly Json[]): boolean =>
    position.length === steps.length + 1 && typeof position.at(-1) === 'string';
  const after = typeof args.after === 'string' ? decodeCursor(args.after, name, fits) : undefined;
  // One row more than the page tells whether there is another.
  const found = await positionsOf(store, scoped, { limit: limit + 1, offset, after });
  const positions = found.slice(0, limit);
  const isPreceded = async (): Promise<boolean> => {
    if (!after && offset === 0) return false;
    const [start] = await positionsOf(store, scoped, { limit: 1, offset: 0 });
    return start !== undefined && (offset > 0 || start.at(-1) !== found[0]?.at(-1));
  };
  const isWhole = !after && offset === 0 && found.length <= limit;
  let total: Promise<number> | undefined;
  let preceded: Promise<boolean> | undefined;
  const slice = {
    nodes: positions.map((position) => view(position.at(-1) as string)),
    cursorAt: (index: number) => encodeCursor(name, positions[index] ?? []),
    get hasPreviousPage() {
      return (preceded ??= isPreceded());
    },
    hasNextPage: found.length > limit,
  };
  return {
    totalCount: () => (isWhole ? found.length : (total ??= countOf(store, scoped))),
    slice: () => slice,
  };
}
