import { parseConstValue, print, visit, type DocumentNode } from 'graphql';
import { ENDPOINT } from './client.js';

const TEXT_TYPE = /^\[?(String|ID|DateTime)\b/;

/** GraphiQL's URL has no place for variables, so each value becomes its variable's default. */
export function graphiqlUrl(document: DocumentNode, variables: Record<string, unknown>): string {
  const filled = visit(document, {
    VariableDefinition(definition) {
      const value = variables[definition.variable.name.value];
      if (value === undefined || value === null) return undefined;
      const json = JSON.stringify(value);
      // The other types are enums, numbers and objects of numbers, in which GraphQL quotes nothing.
      const literal = TEXT_TYPE.test(print(definition.type)) ? json : json.replaceAll('"', '');
      return { ...definition, defaultValue: parseConstValue(literal) };
    },
    // A mark that gql.tada leaves on fragments, which means nothing to a server.
    Directive: ({ name }) => (name.value === '_unmask' ? null : undefined),
  });
  return `${ENDPOINT}?query=${encodeURIComponent(print(filled))}`;
}
