import type { TadaDocumentNode } from 'gql.tada';
import { createContext, useContext, useMemo, useState } from 'react';
import { useQuery, type AnyVariables, type CombinedError } from 'urql';
import { client } from './client.js';
import { graphiqlUrl } from './graphiql.js';

export interface Scope {
  readonly slug: string;
  /** Every query on the page asks for this one, so no two parts of it can disagree. */
  readonly revision: number;
  readonly head: number;
  /** Whether an earlier revision was chosen, which cannot be edited. */
  readonly pinned: boolean;
  readonly recoveries: number;
}

export const ScopeContext = createContext<Scope>({
  slug: '',
  revision: 0,
  head: 0,
  pinned: false,
  recoveries: 0,
});
export const useScope = (): Scope => useContext(ScopeContext);

export interface Answer<Project> {
  /** The last answer, which stays while the next is awaited. */
  readonly project: Project | undefined;
  readonly error: CombinedError | undefined;
  readonly fetching: boolean;
  readonly retry: () => void;
  readonly graphiql: () => string;
}

/** Asks about the project. The query takes `$slug` and `$at`, which are supplied here. */
export function useAsk<Project, Variables>(
  query: TadaDocumentNode<{ project: Project | null }, Variables>,
  given: Omit<Variables, 'slug' | 'at'>,
  { skip = false, at }: { skip?: boolean; at?: number } = {},
): Answer<Project> {
  const { slug, revision, pinned, recoveries } = useScope();
  const variables = { ...given, slug, at: at ?? revision };
  // A new context makes urql ask again.
  const context = useMemo(() => ({ recoveries }), [recoveries]);
  const [{ data, error, fetching }, again] = useQuery<{ project: Project | null }>({
    query: query as TadaDocumentNode<{ project: Project | null }, AnyVariables>,
    variables,
    context,
    pause: skip,
  });
  return {
    project: skip ? undefined : (data?.project ?? undefined),
    error: skip ? undefined : error,
    fetching,
    retry: () => again(),
    graphiql: () => graphiqlUrl(query, { ...variables, at: pinned ? revision : undefined }),
  };
}

export interface Action {
  /** Gives undefined when it is refused, and `error` then says why. */
  readonly run: <Result, Variables extends AnyVariables>(
    operation: TadaDocumentNode<Result, Variables>,
    variables: NoInfer<Variables>,
  ) => Promise<Result | undefined>;
  readonly error: CombinedError | undefined;
  readonly running: boolean;
}

/** Sends operations on the reader's word. What a mutation changes comes back as any other commit does. */
export function useAction(): Action {
  const [state, setState] = useState<Omit<Action, 'run'>>({ error: undefined, running: false });
  return {
    ...state,
    async run(operation, variables) {
      setState({ error: undefined, running: true });
      const isQuery = operation.definitions.some(
        (each) => 'operation' in each && String(each.operation) === 'query',
      );
      const { data, error } = await (isQuery
        ? client.query(operation, variables)
        : client.mutation(operation, variables));
      setState({ error, running: false });
      return error ? undefined : data;
    },
  };
}
