import {
  getOperationAST,
  GraphQLError,
  type ExecutionArgs,
  type ExecutionResult,
  type OperationDefinitionNode,
  type Source,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Limits } from '../../model/limits.js';
import type { Context } from '../builder.js';
import { checkSize, parseWithin } from './document.js';
import { exceeded } from './exceeded.js';
import { withinAllowance } from './results.js';

/** What graphql-js says when comparing the fields that share a name has taken too long. */
const VALIDATION_ABORTED = 'Validation aborted.';

/** Holds each operation to the limits, from its text to its result. */
export function withinLimits(limits: Limits, present: (error: unknown) => GraphQLError): Plugin<Context> {
  const withinAlways = new WeakSet<OperationDefinitionNode>();
  const refusalOf = ({
    schema,
    document,
    operationName,
    variableValues,
  }: ExecutionArgs): ExecutionResult | undefined => {
    const operation = getOperationAST(document, operationName);
    try {
      if (!operation || withinAlways.has(operation)) return undefined;
      const { varies } = checkSize(limits, schema, document, operation, variableValues);
      if (!varies) withinAlways.add(operation);
      return undefined;
    } catch (error) {
      return { errors: [present(error)] };
    }
  };
  return {
    onParse({ setParseFn }) {
      setParseFn((source: string | Source) => {
        try {
          return parseWithin(limits, source);
        } catch (error) {
          throw error instanceof GraphQLError ? error : present(error);
        }
      });
    },
    onValidate({ validateFn: validate, setValidationFn }) {
      setValidationFn((...args) => {
        const errors = validate(...args) as GraphQLError[];
        if (errors.at(-1)?.message !== VALIDATION_ABORTED) return errors;
        const problem = 'The document repeats the same fields too often to be checked. Ask for each once.';
        throw present(exceeded(limits, 'fields', problem));
      });
    },
    onExecute({ args, executeFn: execute, setExecuteFn, setResultAndStopExecution }) {
      const refusal = refusalOf(args);
      if (refusal) return setResultAndStopExecution(refusal);
      setExecuteFn(async (given: ExecutionArgs) =>
        withinAllowance(given.contextValue as Context, (await execute(given)) as ExecutionResult),
      );
    },
    onSubscribe({ args, setResultAndStopExecution }) {
      const refusal = refusalOf(args);
      if (refusal) setResultAndStopExecution(refusal);
    },
  };
}
