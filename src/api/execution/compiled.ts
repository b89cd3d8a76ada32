import {
  getOperationAST,
  GraphQLError,
  OperationTypeNode,
  visit,
  type DocumentNode,
  type ExecutionArgs,
  type ExecutionResult,
  type FieldNode,
  type OperationDefinitionNode,
} from 'graphql';
import type { CompiledQuery } from 'graphql-jit';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { entryOf } from '../../model/lists.js';
import type { Context } from '../builder.js';
import { isCompilable } from './compilable.js';

/** Compiling costs as much as dozens of runs, and most documents are sent once. */
const RUNS_BEFORE_COMPILING = 5;
const OPERATIONS_KEPT = 200;

interface CompiledOperation {
  runs: number;
  compiled?: Promise<CompiledQuery | undefined>;
}

/** Runs the queries that keep coming as generated code. No answer is kept. */
export function compiledExecution(): Plugin<Context> {
  // Yoga parses a text once, so the same text brings the same operation.
  const plans = new LRUCache<OperationDefinitionNode, CompiledOperation>({ max: OPERATIONS_KEPT });

  const compiledFor = (args: ExecutionArgs): CompiledOperation['compiled'] => {
    const operation = getOperationAST(args.document, args.operationName);
    if (operation?.operation !== OperationTypeNode.QUERY) return undefined;
    const plan = entryOf(plans, operation, (): CompiledOperation => ({ runs: 0 }));
    if (plan.runs++ === RUNS_BEFORE_COMPILING) plan.compiled = compile(args, operation);
    return plan.compiled;
  };

  return {
    onExecute({ args, executeFn: interpret, setExecuteFn }) {
      const compiled = compiledFor(args);
      if (!compiled) return;
      setExecuteFn(async (given: ExecutionArgs) => {
        const result = await (
          await compiled
        )?.query(given.rootValue, given.contextValue, given.variableValues);
        // Without data a variable was refused and nothing ran. The interpreter says why, in its usual words.
        if (!result || !('data' in result)) return interpret(given) as Promise<ExecutionResult>;
        // It also words the errors that no resolver raised, such as a null argument. A query can be run twice.
        if (result.errors?.some(({ originalError }) => !originalError)) {
          (given.contextValue as Context).allowance.renew();
          return interpret(given) as Promise<ExecutionResult>;
        }
        return result.errors
          ? { errors: withNodes(given.document, result.errors), data: result.data }
          : result;
      });
    },
  };
}

async function compile(
  { schema, document }: ExecutionArgs,
  operation: OperationDefinitionNode,
): Promise<CompiledQuery | undefined> {
  if (!isCompilable(schema, document, operation)) return undefined;
  const { compileQuery, isCompiledQuery } = await import('graphql-jit');
  const compiled = compileQuery(schema, document, operation.name?.value);
  return isCompiledQuery(compiled) ? compiled : undefined;
}

/** The errors of generated code have lines and columns, but whatever passes an error on goes by its nodes. */
function withNodes(document: DocumentNode, errors: readonly GraphQLError[]): GraphQLError[] {
  const fields = new Map<string, FieldNode>();
  visit(document, {
    Field: (node) => void fields.set(`${node.loc?.startToken.line}:${node.loc?.startToken.column}`, node),
  });
  return errors.map(({ message, locations = [], path, originalError }) => {
    const nodes = locations.flatMap(({ line, column }) => fields.get(`${line}:${column}`) ?? []);
    return new GraphQLError(message, { nodes, path, originalError });
  });
}
