import {
  createSourceEventStream,
  execute,
  getOperationAST,
  getVariableValues,
  GraphQLError,
  type ExecutionArgs,
  type ExecutionResult,
  type OperationDefinitionNode,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { messageOf } from '../../model/errors.js';
import { entryOf } from '../../model/lists.js';
import type { Context } from '../builder.js';
import { withinAllowance } from '../limits/results.js';
import { cursorOf, type Placed } from '../supervise.js';

type Answers = Map<string, ExecutionResult | Promise<ExecutionResult>>;

/**
 * Works an event's answer out once for all who get the very same event and asked the same of it. That is sound
 * because only root fields look at the caller, and each subscriber has passed those for itself.
 */
export function sharedEvents(): Plugin<Context> {
  const underWay = new WeakMap<OperationDefinitionNode, Map<unknown, Answers>>();

  function answering(
    args: ExecutionArgs,
    operation: OperationDefinitionNode,
  ): (event: unknown) => Promise<ExecutionResult> {
    const events = entryOf(underWay, operation, () => new Map<unknown, Answers>());
    const variables = JSON.stringify(args.variableValues ?? {});
    return async (event) => {
      const own = async (): Promise<ExecutionResult> =>
        withinAllowance(args.contextValue as Context, await execute({ ...args, rootValue: event }));
      const shared = events.get(event)?.get(variables);
      if (!shared) {
        const answers = entryOf(events, event, (): Answers => {
          // It is for those who were woken together. One who comes later may be owed a later `latestRevision`.
          setImmediate(() => events.delete(event));
          return new Map();
        });
        return entryOf(answers, variables, own);
      }
      // An error may be the first subscriber's own, as when it left while the database was away.
      const answer = await shared;
      return answer.errors ? own() : { data: answer.data };
    };
  }

  return {
    onSubscribe({ args: asked, setSubscribeFn }) {
      const { schema, document, operationName, variableValues } = asked as ExecutionArgs;
      const operation = getOperationAST(document, operationName);
      // Yoga's own function words these refusals.
      if (
        !operation ||
        getVariableValues(schema, operation.variableDefinitions ?? [], variableValues ?? {}).errors
      )
        return;
      setSubscribeFn(async (args: ExecutionArgs) => {
        const source = await createSourceEventStream(args);
        return Symbol.asyncIterator in source
          ? mapped(
              source,
              operation,
              answering(args, operation),
              (args.contextValue as Context).resumption?.start,
            )
          : source;
      });
    },
  };
}

/** With the `start` of a feed, each result says how far the feed has got, and the first says nothing else. */
function mapped(
  source: AsyncIterable<unknown>,
  operation: OperationDefinitionNode,
  answer: (event: unknown) => Promise<ExecutionResult>,
  start: number | undefined,
): AsyncIterableIterator<ExecutionResult> {
  const events = source[Symbol.asyncIterator]();
  let failed = false;
  let isStartOwed = start !== undefined;
  return {
    async next() {
      if (isStartOwed) {
        isStartOwed = false;
        return { done: false, value: { extensions: { eventId: start } } };
      }
      // Yoga sends a failure as an event, and then asks for the next.
      if (failed) return { done: true, value: undefined };
      const step = await events.next().catch((error: unknown) => {
        failed = true;
        throw new GraphQLError(messageOf(error), { nodes: operation, originalError: error as Error });
      });
      if (step.done) return step;
      const result = await answer(step.value);
      if (start === undefined) return { done: false, value: result };
      return { done: false, value: { ...result, extensions: { eventId: cursorOf(step.value as Placed) } } };
    },
    async return() {
      await events.return?.();
      return { done: true, value: undefined };
    },
    [Symbol.asyncIterator]() {
      return this;
    },
  };
}
