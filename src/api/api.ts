import type { ExecutionArgs, ExecutionResult, GraphQLError } from 'graphql';
import { createYoga, type YogaServerInstance, type YogaServerOptions } from 'graphql-yoga';
import type { Store } from '../store/store.js';
import type { Context } from './builder.js';
import { presentError, type FaultLog } from './errors.js';
import { schema } from './schema/index.js';

/** What a transport knows about its client. */
export interface Caller {
  readonly actor: string;
}

export interface Operation {
  readonly query: string;
  readonly variables?: Readonly<Record<string, unknown>> | null;
  readonly operationName?: string | null;
}

type Results = ExecutionResult | AsyncIterableIterator<ExecutionResult>;

/** An operation that has been parsed and validated, and can be run. */
export interface Prepared extends ExecutionArgs {
  readonly rootValue: Record<'execute' | 'subscribe', (args: ExecutionArgs) => Results | Promise<Results>>;
}

/** The API, apart from any transport. HTTP, WebSocket and the CLI all pass through this one pipeline. */
export interface Api {
  readonly http: YogaServerInstance<Caller, Context>;
  /** Gives the errors instead when the operation is not valid. */
  prepare(operation: Operation, caller: Caller): Promise<Prepared | GraphQLError[]>;
  present(error: unknown): GraphQLError;
}

export interface ApiOptions extends Pick<YogaServerOptions<Caller, Context>, 'graphiql' | 'renderGraphiQL'> {
  readonly store: Store;
  readonly onFault: FaultLog;
}

export function createApi({ store, onFault, ...pages }: ApiOptions): Api {
  const present = (error: unknown): GraphQLError => presentError(error, onFault);
  const http = createYoga<Caller, Context>({
    ...pages,
    schema,
    context: ({ actor }) => ({ store, actor }),
    maskedErrors: { maskError: present },
    cors: false,
    landingPage: false,
    multipart: false,
    logging: false,
  });

  async function prepare(operation: Operation, caller: Caller): Promise<Prepared | GraphQLError[]> {
    const { parse, validate, execute, subscribe, contextFactory } = http.getEnveloped({
      ...caller,
      params: operation,
    });
    try {
      const document = parse(operation.query) as Prepared['document'];
      const errors = validate(schema, document) as GraphQLError[];
      if (errors.length > 0) return errors.map(present);
      const { variables: variableValues, operationName } = operation;
      const contextValue = await contextFactory();
      return {
        schema,
        document,
        variableValues,
        operationName,
        contextValue,
        rootValue: { execute, subscribe },
      };
    } catch (error) {
      return [present(error)];
    }
  }
  return { http, prepare, present };
}
