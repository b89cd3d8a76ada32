import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { type Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { coverageNotes, percentText, printable, shortened, style } from '../../../client/wording.js';
import { counted } from '../../../model/lists.js';
import { percentage } from '../../arguments.js';
import { allGates, minimumGate } from '../../outcome.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const SPECS = graphql(`
  query CoverageBySpec($project: String!, $at: Int, $stated: Boolean, $after: String) {
    project(slug: $project, at: $at) {
      coverage(stated: $stated) {
        specs(first: 1000, after: $after) {
          pageInfo {
            hasNextPage
            endCursor
          }
          nodes {
            spec {
              key
              name
              title
            }
            total
            covered
            percent
          }
        }
      }
    }
  }
`);

const TOTALS = graphql(`
  query CoverageTotals($project: String!, $at: Int, $stated: Boolean) {
    project(slug: $project, at: $at) {
      coverage(stated: $stated) {
        total
        covered
        percent
        verifiedPercent
        stale
        origins {
          origin
          count
        }
        states {
          state
          count
        }
      }
    }
  }
`);

const GAPS = graphql(`
  query CoverageGaps($project: String!, $at: Int, $stated: Boolean, $after: String) {
    project(slug: $project, at: $at) {
      coverage(stated: $stated) {
        requirements(covered: false, first: 1000, after: $after) {
          pageInfo {
            hasNextPage
            endCursor
          }
          nodes {
            requirement {
              key
              title
              source {
                path
                line
              }
            }
            state
            reason
          }
        }
      }
    }
  }
`);

const PROPOSED = graphql(`
  query ProposedRequirements($project: String!, $at: Int) {
    project(slug: $project, at: $at) { proposedRequirementCount }
  }
`);

async function proposedLines({ query }: Session): Promise<string[]> {
  const { proposedRequirementCount: count } = await query(PROPOSED, {});
  return count > 0
    ? [
        `Not counted: ${counted(count, 'requirement')} in open changes, which no spec holds until they are archived.`,
      ]
    : [];
}

interface Options {
  readonly min?: number;
  readonly minVerified?: number;
  readonly stated?: boolean;
  readonly gaps?: boolean;
}

export function coverage(program: Command): void {
  reportCommand(program, 'coverage', 'how much of each spec is built')
    .option('--gaps', 'also list each requirement that is not covered, and why')
    .option('--min <percent>', 'fail when coverage is below this', percentage)
    .option('--min-verified <percent>', 'fail when the share that is proved is below this', percentage)
    .option('--stated', 'count only stated links, and none that is inferred or from history')
    .action((options: Options, command: Command) =>
      report(command, (session) => coverageReport(session, options)),
    );
}

async function coverageReport(session: Session, options: Options): Promise<Report> {
  const { query, all } = session;
  const { stated } = options;
  const totals = (await query(TOTALS, { stated })).coverage;
  const { total, covered, percent, verifiedPercent, stale, states, origins } = totals;
  const proposed = await proposedLines(session);
  const specs = await all(SPECS, { stated }, (project) => project.coverage.specs);
  const gaps = options.gaps
    ? await all(GAPS, { stated }, (project) => project.coverage.requirements)
    : undefined;

  const figures = (row: { total: number; covered: number; percent: number | null }): string[] => {
    const paint = row.percent === 100 ? style.good : (text: string): string => text;
    return [String(row.total), String(row.covered), paint(percentText(row.percent))];
  };
  const rows = specs.map((row) => [
    printable(row.spec.name),
    ...figures(row),
    style.faint(shortened(row.spec.title, 56)),
  ]);
  const counts = states
    .filter(({ count }) => count > 0)
    .map(({ state, count }) => `${count} ${state.toLowerCase()}`);
  const gapRows = gaps?.map(({ requirement, state, reason }) => [
    state,
    printable(requirement.key),
    printable(reason),
  ]);
  return {
    json: {
      total,
      covered,
      percent,
      states: Object.fromEntries(states.map(({ state, count }) => [state, count])),
      verifiedPercent,
      stale,
      origins: Object.fromEntries(origins.map(({ origin, count }) => [origin, count])),
      specs: specs.map(({ spec, ...row }) => ({ ...spec, ...row })),
      gaps: gaps?.map(({ requirement, ...why }) => ({ ...requirement, ...why })),
    },
    text: () => [
      ...table([...rows, ['Total', ...figures({ total, covered, percent })].map(style.strong)], {
        headers: ['Spec', 'Requirements', 'Covered', '%', ''],
        right: [1, 2, 3],
      }),
      '',
      total === 0 ? 'This project has no requirements.' : counts.join(', '),
      ...coverageNotes(totals),
      ...proposed,
      ...(gapRows?.length ? ['', ...table(gapRows)] : []),
    ],
    gate: allGates(
      minimumGate('coverage', percent, options.min),
      minimumGate('the verified share', verifiedPercent, options.minVerified),
    ),
  };
}
