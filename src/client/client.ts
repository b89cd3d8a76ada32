import type { FormattedExecutionResult } from 'graphql';
import type { initGraphQLTada, ResultOf, VariablesOf } from 'gql.tada';
import type { Operation } from '../api/api.js';
import { TrkError, type ErrorCode } from '../model/errors.js';
import type { JsonObject, Json } from '../model/json.js';
import type { introspection } from './schema-types.js';

/** The API as a command sees it. Whether it is in this process or on a server makes no difference. */
export interface Client {
  send(operation: Operation): Promise<FormattedExecutionResult>;
  close(): Promise<void>;
}

type Setup = {
  introspection: introspection;
  scalars: { ID: string; DateTime: string; JSON: Json; JSONObject: JsonObject };
};

/** Marks a text as an operation, whose variables and result the compiler works out from schema.graphql. */
export const graphql = ((text: string) => text) as unknown as initGraphQLTada<Setup>;

type Document = object;

/** The data of an operation that has to succeed. */
export async function ask<D extends Document>(
  client: Client,
  document: D,
  variables: VariablesOf<D>,
): Promise<ResultOf<D>> {
  const { data, errors } = await client.send({
    query: document as unknown as string,
    variables: variables as JsonObject,
  });
  const [error] = errors ?? [];
  if (!error) return data as ResultOf<D>;
  const { code = 'INTERNAL_ERROR', ...details } = error.extensions ?? {};
  throw new TrkError(code as ErrorCode, error.message, details);
}

export function hasCode(error: unknown, code: ErrorCode): boolean {
  return error instanceof TrkError && error.code === code;
}

export function unlessNotFound(error: unknown): undefined {
  if (hasCode(error, 'NOT_FOUND')) return undefined;
  throw error;
}

export interface Connection<Node> {
  readonly nodes: readonly Node[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

/** A whole list, however many pages it takes. */
export async function allNodes<Node>(
  page: (after: string | null) => Promise<Connection<Node>>,
): Promise<Node[]> {
  const nodes: Node[] = [];
  for (let after: string | null = null; ;) {
    const { nodes: more, pageInfo }: Connection<Node> = await page(after);
    nodes.push(...more);
    if (!pageInfo.hasNextPage) return nodes;
    after = pageInfo.endCursor;
  }
}
