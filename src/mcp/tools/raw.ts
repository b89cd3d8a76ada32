import {
  buildClientSchema,
  getIntrospectionQuery,
  getOperationAST,
  isInterfaceType,
  isObjectType,
  OperationTypeNode,
  parse,
  printType,
  type GraphQLField,
  type GraphQLSchema,
  type IntrospectionQuery,
} from 'graphql';
import { z } from 'zod';
import type { Client } from '../../client/client.js';
import { invalid, messageOf, TrkError, type ErrorCode } from '../../model/errors.js';
import { defineTool, type Permissions, type Tool } from '../tool.js';

export function rawQuery({ write }: Permissions): Tool {
  return defineTool({
    name: 'query',
    description:
      `Runs a GraphQL ${write ? 'query or mutation' : 'query'}, for what the other tools do not cover, and gives ` +
      'its JSON. `$project` is filled in. Lists take `first` and have `nodes`. Look fields up with `schema`. Example: ' +
      'query ($project: String!) { project(slug: $project) { findings(first: 20) { totalCount nodes { check message fix } } } }',
    input: {
      document: z.string().describe('The GraphQL text.'),
      variables: z.record(z.string(), z.unknown()).optional().describe('Its other variables.'),
      operation: z.string().optional().describe('Which operation, when the document has several.'),
    },
    ...(write && { writes: 'destructively' }),
    async answer({ client, project }, { document, variables, operation }) {
      const type = operationTypeOf(document, operation);
      if (type === OperationTypeNode.SUBSCRIPTION)
        throw invalid('A subscription has no single answer. Use a query.');
      if (type === OperationTypeNode.MUTATION && !write)
        throw new TrkError(
          'FORBIDDEN',
          'This server is read-only. Its user can start it as `trk mcp --write`.',
        );
      const result = await client.send({
        query: document,
        variables: { project, ...variables },
        operationName: operation,
      });
      const [error] = result.errors ?? [];
      if (!error) return [JSON.stringify(result.data)];
      // Errors go first, so that they survive if the answer is cut.
      const code = (error.extensions?.code ?? 'BAD_REQUEST') as ErrorCode;
      const advice =
        result.data === undefined ? '\nNext: `schema` describes the types and their fields.' : '';
      throw new TrkError(code, JSON.stringify({ errors: result.errors, data: result.data }) + advice);
    },
  });
}

/** A document whose operation cannot be told is never sent. */
function operationTypeOf(document: string, name: string | undefined): OperationTypeNode {
  let type: OperationTypeNode | undefined;
  try {
    type = getOperationAST(parse(document), name)?.operation;
  } catch (error) {
    throw invalid(`The document is not GraphQL. ${messageOf(error)}`);
  }
  if (type === undefined)
    throw invalid('Give a document with one operation, or name one of them in `operation`.');
  return type;
}

export const schema = defineTool({
  name: 'schema',
  description:
    'Describes one type or field of the GraphQL API, for writing a `query`. Most questions start at `Project`; ' +
    '`Item` has what all items share.',
  input: {
    name: z
      .string()
      .default('Project')
      .describe('A type such as `Ticket`, or a field such as `Project.items`.'),
  },
  async answer({ client }, { name }) {
    const [typeName = '', fieldName] = name.replace(/[[\]!\s]/g, '').split('.');
    const api = await schemaOf(client);
    const type = api.getType(typeName);
    if (!type) {
      const alike = Object.keys(api.getTypeMap()).filter((each) =>
        each.toLowerCase().includes(typeName.toLowerCase()),
      );
      throw invalid(
        `There is no type "${typeName}". Try ${alike.slice(0, 12).join(', ') || 'Query or Project'}.`,
      );
    }
    if (!isObjectType(type) && !isInterfaceType(type)) return [printType(type)];
    const fields = Object.values(type.getFields());
    if (fieldName === undefined) {
      const kinds = isInterfaceType(type) ? api.getPossibleTypes(type).join(', ') : '';
      return [
        `${type.name}: ${type.description}`,
        ...(kinds ? [`Implemented by ${kinds}.`] : []),
        ...fields.map(signatureOf),
        '',
        `Next: ask for \`${type.name}.<field>\` to have one explained.`,
      ];
    }
    const field = fields.find((each) => each.name === fieldName);
    if (!field)
      throw invalid(`${type.name} has no field "${fieldName}". Ask for \`${type.name}\` to list them.`);
    return [
      signatureOf(field),
      field.description ?? '',
      ...field.args.map((arg) => `- ${arg.name}: ${String(arg.type)}. ${arg.description}`),
    ];
  },
});

/** The other arguments for paging come with every `first`. */
function signatureOf({ name, args, type }: GraphQLField<unknown, unknown>): string {
  const isPaged = args.some((arg) => arg.name === 'first');
  const own = args.filter((arg) => !isPaged || !['last', 'before', 'after'].includes(arg.name));
  const list = own.map((arg) => `${arg.name}: ${String(arg.type)}`).join(', ');
  return `${name}${list && `(${list})`}: ${String(type)}`;
}

async function schemaOf(client: Client): Promise<GraphQLSchema> {
  const { data, errors } = await client.send({ query: getIntrospectionQuery() });
  if (!data) throw new TrkError('SERVICE_UNAVAILABLE', `The API gave no schema: ${errors?.[0]?.message}`);
  return buildClientSchema(data as unknown as IntrospectionQuery);
}
