import { InvalidArgumentError, type Command } from 'commander';
import { allNodes, ask, graphql, type Client } from '../../../client/client.js';
import { withClient } from '../../../client/connect.js';
import { remark } from '../../../client/progress.js';
import { type Report } from '../../../client/report.js';
import { printable } from '../../../client/wording.js';
import { ROLES, type Role } from '../../../model/access.js';
import { invalid } from '../../../model/errors.js';
import { globalsOf, oneOf } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { table } from '../../terminal.js';

const CREATE = graphql(`
  mutation CreateToken($input: CreateTokenInput!) {
    createToken(input: $input) { secret token { id name expiresAt grants { project role } } }
  }
`);

const LIST = graphql(`
  query Tokens($after: String) {
    tokens(first: 1000, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes { id name live createdAt expiresAt revokedAt grants { project role } }
    }
  }
`);

const REVOKE = graphql(`
  mutation RevokeToken($id: ID!) {
    revokeToken(id: $id) { id name revokedAt }
  }
`);

interface Grant {
  readonly project: string | null;
  readonly role: Role;
}

interface CreateOptions {
  readonly role: Role;
  readonly allProjects?: boolean;
  readonly grant?: Grant[];
  readonly expires?: number;
}

const UNITS: Record<string, number> = { s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };

function duration(text: string): number {
  const [, count, unit = ''] = /^([1-9]\d{0,4})([smhd])$/.exec(text) ?? [];
  if (count === undefined) throw new InvalidArgumentError('Give a time such as 12h or 30d.');
  return Number(count) * (UNITS[unit] as number);
}

function grantFrom(text: string, earlier: Grant[] = []): Grant[] {
  const [project = '', role = ''] = text.split('=');
  return [...earlier, { project, role: oneOf(ROLES)(role) }];
}

const grantsText = (grants: readonly Grant[]): string =>
  grants.map(({ project, role }) => `${role.toLowerCase()} in ${project ?? 'every project'}`).join(', ');

export function token(program: Command): void {
  const group = program.command('token').description('who may use a shared server');
  const run = async (command: Command, work: (client: Client) => Promise<Report>): Promise<void> => {
    const options = globalsOf(command);
    printReport(await withClient(options, work), options.json);
  };
  group
    .command('create <name>')
    .description('make a token for --project, and print its secret, once')
    .option('--role <role>', 'reader, writer or admin', oneOf(ROLES), 'READER')
    .option('--all-projects', 'give the role in every project, present and future')
    .option('--grant <project=role>', 'a role in a further project', grantFrom)
    .option('--expires <time>', 'how long it lasts, such as 12h or 30d (default: 90d)', duration)
    .action((name: string, options: CreateOptions, command: Command) =>
      run(command, (client) => create(client, name, globalsOf(command).project, options)),
    );
  group
    .command('list')
    .description('the tokens, without their secrets')
    .action((_: object, command: Command) => run(command, list));
  group
    .command('revoke <id>')
    .description('end a token, and its open subscriptions')
    .action((id: string, _: object, command: Command) =>
      run(command, async (client) => {
        const { revokeToken: revoked } = await ask(client, REVOKE, { id });
        return { json: revoked, text: () => [`The token of ${printable(revoked.name)} is revoked.`] };
      }),
    );
}

async function create(
  client: Client,
  name: string,
  project: string | undefined,
  options: CreateOptions,
): Promise<Report> {
  const { role, allProjects, grant = [], expires } = options;
  const grants = [
    ...(allProjects ? [{ project: null, role }] : []),
    ...(project === undefined ? [] : [{ project, role }]),
    ...grant,
  ];
  if (grants.length === 0) throw invalid('Say where the token may go, with --project or --all-projects.');
  const expiresAt = expires === undefined ? null : new Date(Date.now() + expires).toISOString();
  const { secret, token: made } = (await ask(client, CREATE, { input: { name, grants, expiresAt } }))
    .createToken;
  return {
    json: { ...made, secret },
    text() {
      // Only the secret goes to standard output, so that a script can take it.
      remark(
        `Token ${made.id} is ${grantsText(made.grants)} until ${made.expiresAt}. Its secret is not shown again:`,
      );
      return [secret];
    },
  };
}

async function list(client: Client): Promise<Report> {
  const tokens = await allNodes(async (after) => (await ask(client, LIST, { after })).tokens);
  const rows = tokens.map(({ id, name, grants, live, expiresAt, revokedAt }) => [
    id,
    printable(name),
    grantsText(grants),
    revokedAt ? 'revoked' : live ? `until ${expiresAt.slice(0, 10)}` : 'expired',
  ]);
  return {
    json: { tokens },
    text: () =>
      rows.length > 0 ? table(rows, { headers: ['Id', 'Name', 'Roles', 'State'] }) : ['There are no tokens.'],
  };
}
