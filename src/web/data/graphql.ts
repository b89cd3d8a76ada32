import { initGraphQLTada, type ResultOf } from 'gql.tada';
import type { introspection } from '../../client/schema-types.js';

/** Parses an operation, whose variables and result the compiler works out from schema.graphql. */
export const graphql = initGraphQLTada<{
  introspection: introspection;
  disableMasking: true;
  scalars: { ID: string; DateTime: string; JSON: unknown; JSONObject: Record<string, unknown> };
}>();

export type Enum<Name extends Parameters<typeof graphql.scalar>[0]> = ReturnType<typeof graphql.scalar<Name>>;

/** What it takes to name an item and show how it stands. */
export const BRIEF = graphql(`fragment Brief on Item { key kind name title standing { label outlook } }`);
export type Brief = ResultOf<typeof BRIEF>;

export const PAGE = graphql(
  `fragment Page on PageInfo { hasPreviousPage hasNextPage startCursor endCursor }`,
);
export type PageInfo = ResultOf<typeof PAGE>;
