import type { Command } from 'commander';
import { ask, graphql } from '../../../client/client.js';
import { percentText, printable } from '../../../client/wording.js';
import { globalsOf } from '../../arguments.js';
import { report } from '../../run.js';
import { table } from '../../terminal.js';

const LIST = graphql(`
  query Branches($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      branches(first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { name expiresAt project { trend { percent } } }
      }
    }
  }
`);

const REPOSITORIES = graphql(`
  query TrackedBranches($project: String!, $at: Int) {
    project(slug: $project, at: $at) { repositories { source trackedBranch gitCommit } }
  }
`);

const TRACK = graphql(`
  mutation TrackBranch($project: String!, $branch: String!, $source: String) {
    trackBranch(project: $project, branch: $branch, source: $source) { slug }
  }
`);

const DELETE = graphql(`
  mutation DeleteBranch($project: String!, $branch: String!) {
    deleteBranch(project: $project, branch: $branch)
  }
`);

export function branch(program: Command): void {
  const group = program.command('branch').description("a shared project's branches and sources");
  const add = (usage: string, description: string): Command =>
    group
      .command(usage, { isDefault: usage === 'list' })
      .description(description)
      .setOptionValue('sync', false);

  add('list', 'what is tracked, and the branches that have a view').action((_: object, command: Command) =>
    report(command, async ({ all, query }) => {
      const { repositories } = await query(REPOSITORIES, {});
      const branches = (await all(LIST, {}, (project) => project.branches)).map(({ project, ...rest }) => ({
        ...rest,
        coverage: project.trend.at(-1)?.percent ?? null,
      }));
      const tracked = repositories.map(({ source, trackedBranch, gitCommit }) =>
        printable(
          `${source === null ? 'The project' : `The source ${source}`} tracks ${trackedBranch ?? 'no branch'}` +
            `${gitCommit ? `, and is at ${gitCommit.slice(0, 7)}` : ''}.`,
        ),
      );
      const rows = branches.map(({ name, coverage, expiresAt }) => [
        printable(name),
        percentText(coverage),
        expiresAt?.slice(0, 10) ?? '',
      ]);
      const views =
        rows.length > 0
          ? table(rows, { headers: ['Branch', 'Coverage', 'Expires'], right: [1] })
          : ['No branch has a view.'];
      return { json: { repositories, branches }, text: () => [...tracked, ...views] };
    }),
  );
  add('track <name>', 'make the project, or with --source a source, track another branch').action(
    (name: string, _: object, command: Command) =>
      report(command, async ({ client, project }) => {
        await ask(client, TRACK, { project, branch: name, source: globalsOf(command).source });
        return { json: { name }, text: () => [`The next sync of ${printable(name)} moves ${project}.`] };
      }),
  );
  add('delete <name>', "remove a branch's view").action((name: string, _: object, command: Command) =>
    report(command, async ({ client, project }) => {
      await ask(client, DELETE, { project, branch: name });
      return { json: { name }, text: () => [`The view of ${printable(name)} is gone.`] };
    }),
  );
}
