import {
  coerceInputValue,
  getNullableType,
  getOperationAST,
  isInputObjectType,
  isListType,
  parseType,
  typeFromAST,
  type ExecutionArgs,
  type ExecutionResult,
  type GraphQLInputType,
  type OperationDefinitionNode,
  type VariableDefinitionNode,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { isJsonObject } from '../../model/json.js';
import { runYielding, type Steps } from '../../model/scheduler.js';
import type { Context } from '../builder.js';
import { coerceInPlace } from './coercion.js';

/** About as many values as graphql-js checks in a millisecond. */
const MANY_VALUES = 2000;
/** The scalar that takes any value as it is. */
const AS_GIVEN = parseType('JSON');

/** Coerces a large variable, such as the input of a sync, in turns with other requests. */
export const largeVariables: Plugin<Context> = {
  onExecute({ args, executeFn: execute, setExecuteFn }) {
    if (!isLarge(args.variableValues)) return;
    setExecuteFn(async (given: ExecutionArgs) => {
      const operation = getOperationAST(given.document, given.operationName);
      // If a value is refused, the executor meets the same fault and says why in its usual words.
      const coerced =
        operation && (await runYielding(replaceLargeSteps(given, operation)).catch(() => undefined));
      return execute(coerced ?? given) as Promise<ExecutionResult>;
    });
  },
};

/** The operation is valid already, so a variable that has been coerced can be declared anew, to be passed on as it is. */
function* replaceLargeSteps(args: ExecutionArgs, operation: OperationDefinitionNode): Steps<ExecutionArgs> {
  const variableValues = { ...args.variableValues };
  // A retry is known by a digest of its input, in which the order of keys counts.
  const coerce =
    (args.contextValue as Context).caller.idempotencyKey === undefined ? coerceInPlace : coerceInputValue;
  const variableDefinitions: VariableDefinitionNode[] = [];
  for (const definition of operation.variableDefinitions ?? []) {
    const name = definition.variable.name.value;
    const type = typeFromAST(args.schema, definition.type) as GraphQLInputType;
    const isAhead = Object.hasOwn(variableValues, name) && isLarge(variableValues[name]);
    if (isAhead) variableValues[name] = yield* coerceSteps(variableValues[name], type, coerce);
    variableDefinitions.push(isAhead ? { ...definition, type: AS_GIVEN } : definition);
  }
  const definitions = args.document.definitions.map((each) =>
    each === operation ? { ...operation, variableDefinitions } : each,
  );
  return { ...args, document: { ...args.document, definitions }, variableValues };
}

/** `coerce`, for the members of long lists one by one. */
function* coerceSteps(
  value: unknown,
  declared: GraphQLInputType,
  coerce: typeof coerceInPlace,
): Steps<unknown> {
  const type = getNullableType(declared);
  if (isListType(type) && Array.isArray(value)) {
    const members: unknown[] = [];
    for (const member of value) {
      members.push(
        isLarge(member) ? yield* coerceSteps(member, type.ofType, coerce) : coerce(member, type.ofType),
      );
      yield;
    }
    return members;
  }
  if (!isInputObjectType(type) || !isJsonObject(value)) return coerce(value, declared);
  const lists = Object.values(type.getFields()).filter(
    (field) => isListType(getNullableType(field.type)) && Array.isArray(value[field.name]),
  );
  // The object is coerced without its lists, which are then put back.
  const emptied = Object.fromEntries(lists.map(({ name }) => [name, []]));
  const coerced = coerce({ ...value, ...emptied }, type) as Record<string, unknown>;
  for (const field of lists) coerced[field.name] = yield* coerceSteps(value[field.name], field.type, coerce);
  return coerced;
}

function isLarge(whole: unknown): boolean {
  let left = MANY_VALUES;
  const exhausts = (value: unknown): boolean => {
    if (--left < 0) return true;
    if (Array.isArray(value)) return value.some(exhausts);
    if (isJsonObject(value)) for (const name in value) if (exhausts(value[name])) return true;
    return false;
  };
  return exhausts(whole);
}
