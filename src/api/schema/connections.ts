import type { ArgumentRef, ObjectRef, OutputRef, RootFieldBuilder } from '@pothos/core';
import { builder, type SchemaTypes } from '../builder.js';
import { DEFAULT_PAGE_SIZE, MAX_PAGE_SIZE, type Page, type Slice } from '../paging.js';

const PageInfoRef = builder.objectRef<Slice<unknown>>('PageInfo').implement({
  description: 'Where a page lies in its list.',
  fields: (t) => ({
    hasNextPage: t.exposeBoolean('hasNextPage', { description: 'Whether anything follows this page.' }),
    hasPreviousPage: t.exposeBoolean('hasPreviousPage', {
      description: 'Whether anything precedes this page.',
    }),
    startCursor: t.string({
      nullable: true,
      description: 'Pass it as `before` for the previous page. Null when the page is empty.',
      resolve: (slice) => (slice.nodes.length > 0 ? slice.cursorAt(0) : null),
    }),
    endCursor: t.string({
      nullable: true,
      description: 'Pass it as `after` for the next page. Null when the page is empty.',
      resolve: (slice) => (slice.nodes.length > 0 ? slice.cursorAt(slice.nodes.length - 1) : null),
    }),
  }),
});

export type ConnectionRef<View> = ObjectRef<SchemaTypes, Page<View>>;

/** The Relay connection of a type, named after it. */
export function connectionOf<View>(node: OutputRef<View> & { name: string }): ConnectionRef<View> {
  const type = node as unknown as ObjectRef<SchemaTypes, object>;
  const EdgeRef = builder.objectRef<{ slice: Slice<View>; index: number }>(`${node.name}Edge`).implement({
    description: `A member of a ${node.name}Connection, with its cursor.`,
    fields: (t) => ({
      cursor: t.string({
        description: 'Its place in the list.',
        resolve: ({ slice, index }) => slice.cursorAt(index),
      }),
      node: t.field({
        type,
        description: 'The member.',
        resolve: ({ slice, index }) => slice.nodes[index] as object,
      }),
    }),
  });
  return builder.objectRef<Page<View>>(`${node.name}Connection`).implement({
    description: `A page of a list of ${node.name}.`,
    fields: (t) => ({
      totalCount: t.int({
        description: 'The length of the whole list.',
        resolve: (page) => page.totalCount(),
      }),
      pageInfo: t.field({
        type: PageInfoRef,
        description: 'Where this page lies.',
        resolve: (page) => page.slice(),
      }),
      nodes: t.field({
        type: [type],
        description: 'The members of this page.',
        resolve: (page) => page.slice().nodes as readonly object[],
      }),
      edges: t.field({
        type: [EdgeRef],
        description: 'The members of this page, with their cursors.',
        resolve: (page) => page.slice().nodes.map((_, index) => ({ slice: page.slice(), index })),
      }),
    }),
  });
}

export type OptionalArg<T> = ArgumentRef<SchemaTypes, T | null | undefined>;
export type ArgSource = Pick<RootFieldBuilder<SchemaTypes, unknown>, 'arg'>;

export function pageArgs(t: ArgSource): {
  first: OptionalArg<number>;
  after: OptionalArg<string>;
  last: OptionalArg<number>;
  before: OptionalArg<string>;
} {
  return {
    first: t.arg.int({
      description: `How many from the start: ${DEFAULT_PAGE_SIZE} unless given, ${MAX_PAGE_SIZE} at most.`,
    }),
    after: t.arg.string({ description: 'Start after this cursor.' }),
    last: t.arg.int({ description: 'How many from the end.' }),
    before: t.arg.string({ description: 'End before this cursor.' }),
  };
}
