import {
  getNamedType,
  getNullableType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  Lexer,
  parse,
  Source,
  TokenKind,
  valueFromASTUntyped,
  visit,
} from 'graphql';
import type {
  DocumentNode,
  FieldNode,
  GraphQLField,
  GraphQLNamedType,
  GraphQLSchema,
  OperationDefinitionNode,
  SelectionSetNode,
} from 'graphql';
import type { Limits } from '../../model/limits.js';
import { entryOf } from '../../model/lists.js';
import { MAX_PAGE_SIZE } from '../paging.js';
import { exceeded } from './exceeded.js';

/** Room for inline fragments and input values, besides the fields. The parser recurses, so this guards its stack. */
const BRACKETS_PER_LEVEL = 10;

/** Parses a document, unless it is so large that parsing or validating it would itself be the harm. */
export function parseWithin(limits: Limits, source: string | Source): DocumentNode {
  const lexer = new Lexer(typeof source === 'string' ? new Source(source) : source);
  for (let tokens = 0, nesting = 0; lexer.advance().kind !== TokenKind.EOF;) {
    const { kind } = lexer.token;
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) nesting++;
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) nesting--;
    if (nesting > limits.depth * BRACKETS_PER_LEVEL)
      throw exceeded(limits, 'depth', 'The document is nested too deeply.');
    if (++tokens > limits.documentTokens)
      throw exceeded(limits, 'documentTokens', 'The document is too long. Send data as variables.');
  }
  const document = parse(source);
  let fields = 0;
  const count = (): void => void fields++;
  visit(document, { Field: count, FragmentSpread: count });
  if (fields > limits.fields) throw exceeded(limits, 'fields', `The document has ${fields} fields.`);
  return document;
}

/** Values in variables may nest as deeply as those in a document. Whatever reads them recurses. */
export function checkVariables(limits: Limits, variables: unknown): void {
  const fits = (value: unknown, levels: number): boolean => {
    if (typeof value !== 'object' || value === null) return true;
    if (levels === 0) return false;
    if (Array.isArray(value)) return value.every((member) => fits(member, levels - 1));
    for (const name in value) if (!fits((value as Record<string, unknown>)[name], levels - 1)) return false;
    return true;
  };
  const levels = limits.depth * BRACKETS_PER_LEVEL;
  if (!fits(variables, levels))
    throw exceeded(limits, 'depth', `A variable is nested more than ${levels} levels deep.`);
}

interface Size {
  readonly depth: number;
  readonly aliases: number;
  readonly cost: number;
}

/** The arguments that say how long a list may be. */
const SIZING = ['first', 'last', 'limit', 'points', 'ids'];

type Variables = Readonly<Record<string, unknown>> | null | undefined;

/** Refuses a valid operation that asks for too much. `varies` says whether other variables could ask for more. */
export function checkSize(
  limits: Limits,
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  given: Variables,
): { varies: boolean } {
  const defaults = operation.variableDefinitions?.flatMap(({ variable, defaultValue }) =>
    defaultValue ? [[variable.name.value, valueFromASTUntyped(defaultValue)] as const] : [],
  );
  const variables = { ...Object.fromEntries(defaults ?? []), ...given };
  let varies = false;
  // Each fragment is measured once, since a few that spread each other twice stand for millions of fields.
  const fragments = new Map<string, Size>();

  const sizeOf = ({ selections }: SelectionSetNode, type: GraphQLNamedType | null | undefined): Size => {
    const sizes = selections.map((node): Size => {
      if (node.kind === Kind.FIELD) return sizeOfField(node, type);
      if (node.kind === Kind.INLINE_FRAGMENT)
        return sizeOf(
          node.selectionSet,
          node.typeCondition ? schema.getType(node.typeCondition.name.value) : type,
        );
      return entryOf(fragments, node.name.value, () => {
        const fragment = document.definitions
          .filter((each) => each.kind === Kind.FRAGMENT_DEFINITION)
          .find(({ name }) => name.value === node.name.value);
        return fragment
          ? sizeOf(fragment.selectionSet, schema.getType(fragment.typeCondition.name.value))
          : { depth: 0, aliases: 0, cost: 0 };
      });
    });
    return sizes.reduce((a, b) => ({
      depth: Math.max(a.depth, b.depth),
      aliases: a.aliases + b.aliases,
      cost: a.cost + b.cost,
    }));
  };
  const sizeOfField = (node: FieldNode, type: GraphQLNamedType | null | undefined): Size => {
    const field = isObjectType(type) || isInterfaceType(type) ? type.getFields()[node.name.value] : undefined;
    const aliases = node.alias ? 1 : 0;
    if (!node.selectionSet) return { depth: 1, aliases, cost: 0 };
    varies ||=
      node.arguments?.some(
        ({ name, value }) => SIZING.includes(name.value) && value.kind === Kind.VARIABLE,
      ) ?? false;
    const inner = sizeOf(node.selectionSet, field && getNamedType(field.type));
    // Introspection nests deeply by nature. graphql-js has a rule of its own for how far it may recurse.
    const depth = field ? inner.depth + 1 : 1;
    return {
      depth,
      aliases: inner.aliases + aliases,
      cost: 1 + (field ? copiesOf(field, node, variables) : 1) * inner.cost,
    };
  };

  const { depth, aliases, cost } = sizeOf(operation.selectionSet, schema.getRootType(operation.operation));
  if (depth > limits.depth) throw exceeded(limits, 'depth', `The operation is ${depth} fields deep.`);
  if (aliases > limits.aliases) throw exceeded(limits, 'aliases', `The operation has ${aliases} aliases.`);
  if (cost > limits.cost)
    throw exceeded(limits, 'cost', `The operation could return ${cost} objects. Ask for smaller pages.`);
  return { varies };
}

/** Where the client states no length, these usual ones are assumed. The limit `results` counts the real ones. */
const PLAIN_LIST_LENGTH = 3;
const UNSIZED_PAGE_LENGTH = 10;

/** How many times over a field's selection can be answered. */
function copiesOf(
  field: GraphQLField<unknown, unknown>,
  node: FieldNode,
  variables: Record<string, unknown>,
): number {
  const sizing = field.args.filter(({ name }) => SIZING.includes(name));
  if (sizing.length === 0)
    return isListType(getNullableType(field.type)) && !['nodes', 'edges'].includes(field.name)
      ? PLAIN_LIST_LENGTH
      : 1;
  const sizes = sizing.map(({ name, defaultValue }) => {
    const written = node.arguments?.find((argument) => argument.name.value === name);
    const size = written ? valueFromASTUntyped(written.value, variables) : defaultValue;
    return Array.isArray(size) ? size.length : size;
  });
  const given = sizes.filter((size) => typeof size === 'number');
  return given.length === 0 ? UNSIZED_PAGE_LENGTH : Math.max(Math.min(...given, MAX_PAGE_SIZE), 1);
}
