import type { Command } from 'commander';
import { allNodes, ask, graphql } from '../../../client/client.js';
import { withClient } from '../../../client/connect.js';
import { percentText } from '../../../client/wording.js';
import { globalsOf } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { sparkline, table } from '../../terminal.js';

const PORTFOLIO = graphql(`
  query Portfolio($after: String) {
    projects(first: 200, after: $after) {
      pageInfo { hasNextPage endCursor }
      nodes { slug name revision trend { revision requirements covered percent useCases ready } }
    }
  }
`);

export function projects(program: Command): void {
  program
    .command('projects')
    .description('every stored project, with its coverage, readiness and trend')
    .action(async (_: object, command: Command) => {
      const options = globalsOf(command);
      const stored = await withClient(options, (client) =>
        allNodes(async (after) => (await ask(client, PORTFOLIO, { after })).projects),
      );
      const listed = stored.map(({ trend, ...project }) => {
        const { requirements = 0, covered = 0, percent = null, useCases = 0, ready = 0 } = trend.at(-1) ?? {};
        return {
          ...project,
          coverage: { total: requirements, covered, percent },
          useCases: { total: useCases, ready },
          trend: trend.map(({ revision, percent: coverage }) => ({ revision, coverage })),
        };
      });
      const rows = listed.map(({ slug, revision, coverage, useCases, trend }) => [
        slug,
        String(revision),
        percentText(coverage.percent),
        `${coverage.covered}/${coverage.total}`,
        useCases.total > 0 ? `${useCases.ready}/${useCases.total}` : '',
        sparkline(
          trend.map((point) => point.coverage),
          0,
          100,
        ),
      ]);
      const headers = ['Project', 'Revision', 'Coverage', 'Covered', 'Use cases ready', 'Trend'];
      const text = (): string[] =>
        rows.length > 0
          ? table(rows, { headers, right: [1, 2, 3, 4] })
          : ['No project is stored yet. `trk sync` stores one.'];
      printReport({ json: { projects: listed }, text }, options.json);
    });
}
