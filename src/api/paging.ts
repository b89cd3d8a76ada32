import { invalid } from '../model/errors.js';
import { entryOf } from '../model/lists.js';
import { decodeCursor, encodeCursor } from './cursors.js';

export const MAX_PAGE_SIZE = 1000;
export const DEFAULT_PAGE_SIZE = 100;

export type Position = readonly (string | number | null)[];

/** A total order. A cursor holds a position, not an offset, so paging skips and repeats nothing while a list changes. */
export interface Order<T> {
  /** Keeps a cursor from being used with another order. */
  readonly name: string;
  /** Different for each member of a list. Nulls come last. */
  position(member: T): Position;
  /** For each part of a position. Ascending where absent. */
  readonly descending?: readonly boolean[];
  /** The same order without making positions, for one that is much used. */
  readonly compare?: (a: T, b: T) => number;
}

export interface PageArgs {
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
  /** How many to skip, from the start or from `after`. */
  readonly offset?: number | null;
}

export interface PagedList<T, View> {
  /** In any order. The sorted form is kept for as long as this very array lives. */
  readonly members: readonly T[];
  readonly order: Order<T>;
  readonly where?: (member: T) => boolean;
  readonly view: (member: T) => View;
}

export interface Slice<View> {
  readonly nodes: readonly View[];
  cursorAt(index: number): string;
  readonly hasPreviousPage: boolean | Promise<boolean>;
  readonly hasNextPage: boolean;
}

/** Nothing is counted or sorted until it is asked for. */
export interface Page<View> {
  totalCount(): number | Promise<number>;
  slice(): Slice<View>;
}

export function pageOf<T, View>(
  { members, order, where, view }: PagedList<T, View>,
  args: PageArgs,
): Page<View> {
  const last = pageSize('last', args.last);
  const first = pageSize('first', args.first) ?? (last === undefined ? DEFAULT_PAGE_SIZE : undefined);
  const [after, before] = [positionIn(args.after, order), positionIn(args.before, order)];
  const offset = offsetIn(args);
  const kept = (list: readonly T[]): readonly T[] => (where ? list.filter(where) : list);

  const cut = (): Slice<View> => {
    const list = kept(sorted(members, order));
    let start = Math.min((after ? countUpTo(list, order, after, true) : 0) + offset, list.length);
    let end = Math.max(before ? countUpTo(list, order, before, false) : list.length, start);
    if (first !== undefined) end = Math.min(end, start + first);
    if (last !== undefined) start = Math.max(start, end - last);
    const shown = list.slice(start, end);
    return {
      nodes: shown.map(view),
      cursorAt: (index) => encodeCursor(order.name, order.position(shown[index] as T)),
      hasPreviousPage: start > 0,
      hasNextPage: end < list.length,
    };
  };
  let slice: Slice<View> | undefined;
  return { totalCount: () => kept(members).length, slice: () => (slice ??= cut()) };
}

export function pageSize(name: string, size: number | null | undefined): number | undefined {
  if (size === null || size === undefined) return undefined;
  if (size < 0 || size > MAX_PAGE_SIZE)
    throw invalid(`\`${name}\` must be from 0 to ${MAX_PAGE_SIZE}, but is ${size}.`);
  return size;
}

export function offsetIn({ offset }: PageArgs): number {
  if ((offset ?? 0) < 0) throw invalid(`\`offset\` must be 0 or more, but is ${offset}.`);
  return offset ?? 0;
}

function positionIn(cursor: string | null | undefined, { name }: Order<never>): Position | undefined {
  if (cursor === null || cursor === undefined) return undefined;
  return decodeCursor(cursor, name, ({ length }) => length > 0) as Position;
}

function compare(a: Position, b: Position, descending: readonly boolean[] = []): number {
  for (let part = 0; part < a.length; part++) {
    const [x = null, y = null] = [a[part], b[part]];
    if (x === y) continue;
    if (x === null || y === null) return x === null ? 1 : -1;
    return x < y === (descending[part] ?? false) ? 1 : -1;
  }
  return 0;
}

const sortedForms = new WeakMap<readonly unknown[], Map<string, readonly unknown[]>>();
const WORTH_KEEPING = 64;

export function sorted<T>(members: readonly T[], order: Order<T>): readonly T[] {
  const { compare: direct } = order;
  const sort = (): T[] =>
    direct
      ? members.toSorted(direct)
      : members
          .map((member) => ({ member, position: order.position(member) }))
          .sort((a, b) => compare(a.position, b.position, order.descending))
          .map(({ member }) => member);
  // Links are mostly made in the order of the files, so most short lists need no sorting.
  const isInOrder = (member: T, at: number): boolean =>
    at === 0 || (direct?.(members[at - 1] as T, member) ?? 0) < 0;
  if (members.length < WORTH_KEEPING) return members.every(isInOrder) ? members : sort();
  const forms = entryOf(sortedForms, members, () => new Map<string, readonly unknown[]>());
  return entryOf(forms, order.name, sort) as readonly T[];
}

/** How many members of a sorted list come before a position, or with `inclusive` at it too. */
function countUpTo<T>(list: readonly T[], order: Order<T>, position: Position, inclusive: boolean): number {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    const side = compare(order.position(list[middle] as T), position, order.descending);
    if (side < 0 || (side === 0 && inclusive)) low = middle + 1;
    else high = middle;
  }
  return low;
}
