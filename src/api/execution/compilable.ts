import {
  getNamedType,
  isAbstractType,
  isInputObjectType,
  isObjectType,
  Kind,
  typeFromAST,
  visit,
  type DocumentNode,
  type GraphQLNamedType,
  type GraphQLObjectType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
} from 'graphql';

/** Compiling holds up other requests, for a time that grows with this. */
const MOST_FIELDS = 600;

/** Whether an operation is small enough to compile, and keeps to what graphql-jit does just as graphql-js does. */
export function isCompilable(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): boolean {
  let isPlain = true;
  let literals = 0;
  const refuse = (): void => void (isPlain = false);
  const literal = { enter: (): void => void literals++, leave: (): void => void literals-- };
  visit(document, {
    Directive: refuse,
    ListValue: literal,
    ObjectValue: literal,
    Variable: () => (literals > 0 ? refuse() : undefined),
    // Names become properties in generated code.
    Name: ({ value }) => (value in Object.prototype || /^__(?!typename$)/.test(value) ? refuse() : undefined),
  });
  return (
    isPlain && !takesInputObjects(schema, operation) && fitsWithin(MOST_FIELDS, schema, document, operation)
  );
}

/** graphql-jit reads some of these otherwise: an undefined field as null, and a list as an empty object. */
function takesInputObjects(
  schema: GraphQLSchema,
  { variableDefinitions = [] }: OperationDefinitionNode,
): boolean {
  return variableDefinitions.some(({ type }) => isInputObjectType(getNamedType(typeFromAST(schema, type))));
}

/** Code is made for each type that an interface could be, so nested interfaces multiply. */
function fitsWithin(
  most: number,
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
): boolean {
  const fragments = document.definitions.filter((each) => each.kind === Kind.FRAGMENT_DEFINITION);
  const possible = (type: GraphQLNamedType | null | undefined): readonly GraphQLObjectType[] =>
    isAbstractType(type) ? schema.getPossibleTypes(type) : isObjectType(type) ? [type] : [];
  let left = most;
  const fits = ({ selections }: SelectionSetNode, type: GraphQLObjectType): boolean =>
    selections.every((node) => {
      if (node.kind === Kind.FIELD) {
        const { selectionSet } = node;
        const types = possible(getNamedType(type.getFields()[node.name.value]?.type));
        return --left >= 0 && (!selectionSet || types.every((each) => fits(selectionSet, each)));
      }
      const fragment =
        node.kind === Kind.INLINE_FRAGMENT
          ? node
          : fragments.find(({ name }) => name.value === node.name.value);
      const condition = fragment?.typeCondition?.name.value ?? type.name;
      if (!fragment || !possible(schema.getType(condition)).includes(type)) return true;
      return --left >= 0 && fits(fragment.selectionSet, type);
    });
  return possible(schema.getRootType(operation.operation)).every((root) =>
    fits(operation.selectionSet, root),
  );
}
