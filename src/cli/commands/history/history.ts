import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { noSuch, type Session } from '../../../client/session.js';
import { percentText, printable, shortened, style } from '../../../client/wording.js';
import { wholeNumber } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { sparkline, table } from '../../terminal.js';

const COMMITS = graphql(`
  query Commits($project: String!, $at: Int, $limit: Int!) {
    project(slug: $project, at: $at) {
      commits(first: $limit) { nodes { revision at actor summary gitCommit } }
    }
  }
`);

const VERSIONS = graphql(`
  query Versions($project: String!, $at: Int, $key: String!, $limit: Int!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        versions(first: $limit) { nodes { commit { revision at actor summary } item { version title status } } }
      }
    }
  }
`);

const SERIES = graphql(`
  query Series($project: String!, $at: Int, $points: Int!) {
    project(slug: $project, at: $at) {
      series(points: $points) {
        revision
        commit { at }
        coverage { percent }
        useCases(first: 1000) { nodes { name readiness { percent } } }
      }
    }
  }
`);

export function history(program: Command): void {
  reportCommand(program, 'history [key]', "the project's commits, or an item's versions")
    .option('--limit <count>', 'how many to show', wholeNumber(1, 1000), 20)
    .action((key: string | undefined, { limit }: { limit: number }, command: Command) =>
      report(command, (session) =>
        key === undefined ? commitsReport(session, limit) : versionsReport(session, key, limit),
      ),
    );
  reportCommand(program, 'trend', 'coverage and readiness over the revisions')
    .option('--points <count>', 'how many revisions to sample', wholeNumber(2, 100), 20)
    .action(({ points }: { points: number }, command: Command) =>
      report(command, (session) => trendReport(session, points)),
    );
}

const stamp = ({ revision, at, actor }: { revision: number; at: string; actor: string }): string[] => [
  String(revision),
  style.faint(`${at.slice(0, 16).replace('T', ' ')}Z`),
  printable(actor),
];

async function commitsReport({ query }: Session, limit: number): Promise<Report> {
  const commits = (await query(COMMITS, { limit })).commits.nodes;
  const rows = commits.map((commit) => [...stamp(commit), shortened(commit.summary, 80)]);
  return {
    json: { commits },
    text: () => table(rows, { headers: ['Revision', 'When', 'Who', 'What'], right: [0] }),
  };
}

async function versionsReport(session: Session, key: string, limit: number): Promise<Report> {
  const { item } = await session.query(VERSIONS, { key, limit });
  if (!item) throw noSuch(session, 'item', key);
  const versions = item.versions.nodes.map((each) => ({ ...each.item, ...each.commit }));
  const rows = versions.map((each) => [
    String(each.version),
    ...stamp(each),
    printable(each.status ?? ''),
    shortened(each.title, 60),
  ]);
  return {
    json: { versions },
    text: () =>
      table(rows, { headers: ['Version', 'Revision', 'When', 'Who', 'Status', 'Title'], right: [0, 1] }),
  };
}

async function trendReport({ query }: Session, points: number): Promise<Report> {
  const series = (await query(SERIES, { points })).series.map(({ revision, commit, coverage, useCases }) => ({
    revision,
    at: commit?.at ?? null,
    coverage: coverage.percent,
    readiness: Object.fromEntries(useCases.nodes.map(({ name, readiness }) => [name, readiness.percent])),
  }));
  const row = (name: string, values: (number | null)[]): string[] => [
    printable(name),
    percentText(values[0] ?? null),
    sparkline(values, 0, 100),
    percentText(values.at(-1) ?? null),
  ];
  const names = Object.keys(series.at(-1)?.readiness ?? {});
  const rows = [
    row(
      'Coverage',
      series.map(({ coverage }) => coverage),
    ),
    ...names.map((name) =>
      row(
        name,
        series.map(({ readiness }) => readiness[name] ?? null),
      ),
    ),
  ];
  return {
    json: { series },
    text: () =>
      table(rows, {
        headers: ['', `r${series[0]?.revision ?? 0}`, '', `r${series.at(-1)?.revision ?? 0}`],
        right: [1, 3],
      }),
  };
}
