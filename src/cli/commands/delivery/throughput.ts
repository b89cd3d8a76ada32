import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { counted } from '../../../model/lists.js';
import { wholeNumber } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { clockOption } from './clock.js';

const THROUGHPUT = graphql(`
  query Throughput($project: String!, $at: Int, $now: DateTime, $weeks: Int) {
    project(slug: $project, at: $at) {
      throughput(now: $now, weeks: $weeks) {
        storiesPerWeek
        undatedStories
        storySparkline
        cycleSparkline
        weeks { start stories voyages minCycleHours medianCycleHours maxCycleHours medianAcceptanceHours }
      }
    }
  }
`);

interface Options {
  readonly now?: string;
  readonly weeks?: number;
}

export function throughput(program: Command): void {
  reportCommand(program, 'throughput', 'what was completed each week, and how long it took')
    .addOption(clockOption())
    .option('--weeks <count>', 'how many weeks (default: 12)', wholeNumber(1, 520))
    .action((options: Options, command: Command) =>
      report(command, (session) => throughputReport(session, options)),
    );
}

async function throughputReport({ query }: Session, { now, weeks }: Options): Promise<Report> {
  const pace = (await query(THROUGHPUT, { now, weeks })).throughput;
  const rows = pace.weeks.map((week) => [
    week.start,
    String(week.stories),
    String(week.voyages),
    ...[week.minCycleHours, week.medianCycleHours, week.maxCycleHours, week.medianAcceptanceHours].map(
      (hours) => hours?.toFixed(1) ?? '–',
    ),
  ]);
  return {
    json: pace,
    text: () => [
      `Stories  ${pace.storySparkline}  ${pace.storiesPerWeek.toFixed(1)} a week lately`,
      `Cycle    ${pace.cycleSparkline}`,
      '',
      ...table(rows, {
        headers: ['Week of', 'Stories', 'Voyages', 'Min h', 'Median h', 'Max h', 'Acceptance h'],
        right: [1, 2, 3, 4, 5, 6],
      }),
      ...(pace.undatedStories > 0
        ? ['', `Not counted: ${counted(pace.undatedStories, 'done ticket')} with no completed_at.`]
        : []),
    ],
  };
}
