import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const CONFLICTS = graphql(`
  query Conflicts($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      conflicts(first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          type subject
          winner { value authority item { key } }
          losers { value authority fix item { key } }
        }
      }
    }
  }
`);

export function conflicts(program: Command): void {
  reportCommand(program, 'conflicts', 'where tests, code and documents disagree, and who is right').action(
    (_: object, command: Command) => report(command, conflictsReport),
  );
}

async function conflictsReport({ all }: Session): Promise<Report> {
  const keyed = <Side extends { item: { key: string } }>({
    item,
    ...side
  }: Side): Omit<Side, 'item'> & { key: string } => ({ key: item.key, ...side });
  const found = (await all(CONFLICTS, {}, (project) => project.conflicts)).map(
    ({ winner, losers, ...conflict }) => ({
      ...conflict,
      winner: winner && keyed(winner),
      losers: losers.map(keyed),
    }),
  );
  const row = (
    mark: string,
    side: { key: string; value: string; authority: string; fix?: string | null },
  ): string[] => [
    mark,
    shortened(side.value, 30),
    printable(side.key),
    style.faint(side.authority.toLowerCase().replace('_', ' ')),
    printable(side.fix ?? ''),
  ];
  const lines = found.flatMap(({ subject, winner, losers }) => [
    style.strong(printable(subject)),
    ...table(
      [
        ...(winner ? [row(style.good('✓'), winner)] : []),
        ...losers.map((loser) => row(style.bad('✗'), loser)),
      ],
      { indent: '  ' },
    ),
  ]);
  return { json: { conflicts: found }, text: () => (lines.length > 0 ? lines : ['Nothing disagrees.']) };
}
