import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { text as textOf } from 'node:stream/consumers';
import type { Command } from 'commander';
import { invalid, messageOf } from '../../model/errors.js';
import { isJsonObject, type JsonObject } from '../../model/json.js';
import { globalsOf, type GlobalOptions } from '../arguments.js';
import { withClient } from '../../client/connect.js';
import { EXIT, printJson } from '../outcome.js';

interface Options {
  readonly variables?: string;
  readonly operation?: string;
}

export function query(program: Command): void {
  program
    .command('query <document>')
    .description('run a GraphQL query or mutation, given as text, a file or - for standard input')
    .option('--variables <json>', 'its variables; --project fills in $project')
    .option('--operation <name>', 'which operation, when the document has several')
    .action(async (document: string, { variables, operation: operationName }: Options, command: Command) => {
      const options = globalsOf(command);
      const operation = {
        query: await documentFrom(document, options),
        variables: { project: options.project, ...variablesFrom(variables) },
        operationName,
      };
      await refuseSubscription(operation.query, operationName);
      const response = await withClient(options, (client) => client.send(operation));
      printJson(response);
      if (response.errors) process.exitCode = EXIT.error;
    });
}

async function documentFrom(argument: string, { dir = '.' }: GlobalOptions): Promise<string> {
  if (argument.includes('{')) return argument;
  if (argument === '-') return textOf(process.stdin);
  const { decode } = await import('../../readers/text/decode.js');
  try {
    return decode(readFileSync(resolve(dir, argument))).text;
  } catch (error) {
    throw invalid(
      `"${argument}" is neither a GraphQL document nor a file that can be read: ${messageOf(error)}`,
    );
  }
}

function variablesFrom(json = '{}'): JsonObject {
  let variables: unknown;
  try {
    variables = JSON.parse(json);
  } catch (error) {
    throw invalid(`--variables is not valid JSON: ${messageOf(error)}`);
  }
  if (!isJsonObject(variables)) throw invalid('--variables must be a JSON object.');
  return variables;
}

async function refuseSubscription(document: string, name: string | undefined): Promise<void> {
  if (!document.includes('subscription')) return;
  const { getOperationAST, OperationTypeNode, parse } = await import('graphql');
  try {
    if (getOperationAST(parse(document), name)?.operation !== OperationTypeNode.SUBSCRIPTION) return;
  } catch {
    // The API reports a document that does not parse.
    return;
  }
  throw invalid('A subscription has no single response. Send it to `trk serve` over graphql-ws or SSE.');
}
