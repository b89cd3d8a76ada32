import { getNullableType, GraphQLError, isListType, type ExecutionResult, type GraphQLField } from 'graphql';
import type { Limits } from '../../model/limits.js';
import type { Context } from '../builder.js';
import { exceeded } from './exceeded.js';

/** Counts the members of lists in one response, since a cost within its limit may still be more than fits in memory. */
export class Allowance {
  #spent = 0;
  #refusal: Error | undefined;

  constructor(private readonly limits: Limits) {}

  /** Set once the response has passed its limit. */
  get refusal(): Error | undefined {
    return this.#refusal;
  }

  /** Past the limit every list is empty, so that what is under way ends at once. The response is then refused whole. */
  spend(list: unknown): unknown {
    if (!Array.isArray(list) || (this.#spent += list.length) <= this.limits.results) return list;
    this.#refusal ??= exceeded(this.limits, 'results', 'The answer is too large. Ask for less at a time.');
    return [];
  }

  /** Each event of a subscription is a response of its own. */
  renew(): void {
    this.#spent = 0;
    this.#refusal = undefined;
  }
}

/** Makes a field that gives a list spend the allowance. Compiled queries call the same resolver. */
export function countMembers(field: GraphQLField<unknown, Context>): void {
  const { resolve } = field;
  if (!resolve || !isListType(getNullableType(field.type))) return;
  field.resolve = (source, args, context, info) => {
    const { allowance } = context;
    if (allowance.refusal) return [];
    const list = resolve(source, args, context, info);
    return list instanceof Promise ? list.then((members) => allowance.spend(members)) : allowance.spend(list);
  };
}

/** A result, unless its lists were cut short for passing the limit. */
export function withinAllowance(
  { allowance: { refusal } }: Context,
  result: ExecutionResult,
): ExecutionResult {
  return refusal
    ? { data: null, errors: [new GraphQLError(refusal.message, { originalError: refusal })] }
    : result;
}
