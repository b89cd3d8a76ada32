import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { percentText, printable, shortened, style } from '../../../client/wording.js';
import { counted } from '../../../model/lists.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const ROADMAP = graphql(`
  query Roadmap($project: String!, $at: Int, $after: String, $today: String) {
    project(slug: $project, at: $at) {
      roadmap(today: $today, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes {
          state done total percent daysLeft risks
          milestone { key name title due }
          blockers(first: 1000) { totalCount nodes { key reason } }
        }
      }
    }
  }
`);

const SHOWN_BLOCKERS = 8;
const PAINTS = {
  DONE: style.good,
  OVERDUE: style.bad,
  AT_RISK: style.warn,
  ON_TRACK: style.strong,
  DROPPED: style.faint,
};

export function roadmap(program: Command): void {
  reportCommand(program, 'roadmap', 'milestones in order, and what blocks each')
    .option('--today <day>', 'the day to judge by')
    .action(({ today }: { today?: string }, command: Command) =>
      report(command, (session) => roadmapReport(session, today)),
    );
}

async function roadmapReport({ all }: Session, today: string | undefined): Promise<Report> {
  const found = await all(ROADMAP, { today }, (project) => project.roadmap);
  const heads = table(
    found.map(({ milestone, state, done, total, percent }) => [
      style.strong(printable(milestone.name)),
      shortened(milestone.title, 36),
      milestone.due ?? 'no date',
      `${done}/${total}`,
      percentText(percent),
      PAINTS[state](state.toLowerCase().replace('_', ' ')),
    ]),
    { right: [3, 4] },
  );
  const lines = found.flatMap(({ risks, blockers }, at) => [
    heads[at] ?? '',
    ...risks.map((risk) => `  ${style.warn('⚠')} ${printable(risk)}`),
    ...table(
      blockers.nodes
        .slice(0, SHOWN_BLOCKERS)
        .map(({ key, reason }) => [printable(key), style.faint(printable(reason))]),
      { indent: '    ' },
    ),
    ...(blockers.totalCount > SHOWN_BLOCKERS
      ? [`    … and ${counted(blockers.totalCount - SHOWN_BLOCKERS, 'more blocker')}`]
      : []),
  ]);
  return {
    json: {
      milestones: found.map(({ milestone, blockers, ...progress }) => ({
        ...milestone,
        ...progress,
        blockers: blockers.nodes,
      })),
    },
    text: () => (lines.length > 0 ? lines : ['This project has no milestones.']),
  };
}
