import type { Command } from 'commander';
import { ask, graphql } from '../../../client/client.js';
import { printable } from '../../../client/wording.js';
import { editCommand, report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const LIST = graphql(`
  query Baselines($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      baselines(first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { name revision }
      }
    }
  }
`);

const CREATE = graphql(`
  mutation CreateBaseline($project: String!, $name: String!, $at: Int!) {
    createBaseline(project: $project, name: $name, at: $at) { name }
  }
`);

const DELETE = graphql(`
  mutation DeleteBaseline($project: String!, $name: String!) {
    deleteBaseline(project: $project, name: $name)
  }
`);

export function baseline(program: Command): void {
  const group = program.command('baseline').description('name a revision, for --at and diff --since');
  reportCommand(group, 'create <name>', 'name the latest revision, or the one that --at gives').action(
    (name: string, _: object, command: Command) =>
      report(command, async ({ client, project, revision }) => {
        await ask(client, CREATE, { project, name, at: revision });
        return { json: { name }, text: () => [`Revision ${revision} is now "${printable(name)}".`] };
      }),
  );
  editCommand(group, 'list', 'the names, latest first').action((_: object, command: Command) =>
    report(command, async ({ all }) => {
      const baselines = await all(LIST, {}, (project) => project.baselines);
      const rows = baselines.map(({ name, revision }) => [printable(name), String(revision)]);
      return {
        json: { baselines },
        text: () =>
          rows.length > 0
            ? table(rows, { headers: ['Baseline', 'Revision'], right: [1] })
            : ['This project has no baselines.'],
      };
    }),
  );
  editCommand(group, 'delete <name>', 'remove a name').action((name: string, _: object, command: Command) =>
    report(command, async ({ client, project }) => {
      await ask(client, DELETE, { project, name });
      return { json: { name }, text: () => [`"${printable(name)}" is gone. Its revision stays.`] };
    }),
  );
}
