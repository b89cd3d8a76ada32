import type { Command } from 'commander';
import { SEVERITIES, type Severity } from '../../model/finding.js';
import { counted, groupBy } from '../../model/lists.js';
import { commaList, oneOf } from '../arguments.js';
import { graphql } from '../client.js';
import type { Gate, Report } from '../outcome.js';
import { report, reportCommand, type Session } from '../session.js';
import { placeText, printable, style } from '../terminal.js';

const FINDINGS = graphql(`
  query Audit($project: String!, $at: Int, $after: String, $checks: [String!]) {
    project(slug: $project, at: $at) {
      findings(filter: { checks: $checks }, first: 1000, after: $after) {
        pageInfo {
          hasNextPage
          endCursor
        }
        nodes {
          check
          severity
          message
          fix
          item {
            key
          }
          source {
            path
            line
          }
        }
      }
    }
  }
`);

const CLOSED = graphql(`
  query ProperlyClosed($project: String!, $at: Int) {
    project(slug: $project, at: $at) {
      properlyClosedTickets
    }
  }
`);

const SHOWN_PER_CHECK = 10;

const HEADLINES: Record<string, readonly [string, string]> = {
  ORPHAN_CODE: ['orphan code file, with no link to a ticket', 'orphan code files, with no link to a ticket'],
  UNIMPLEMENTED_REQUIREMENT: ['requirement that nothing cites', 'requirements that nothing cites'],
  TICKET_CLOSED_WITHOUT_PROOF: ['ticket closed without proof', 'tickets closed without proof'],
  DANGLING_LINK: ['dangling link', 'dangling links'],
  UNREADABLE_FILE: ['file that cannot be read', 'files that cannot be read'],
  INVALID_REFERENCE: ['reference that makes no link', 'references that make no link'],
};

export const SEVERITY_MARKS: Record<Severity, string> = {
  ERROR: style.bad('✗'),
  WARNING: style.warn('⚠'),
  INFO: style.faint('i'),
};

interface Options {
  readonly failOn?: Severity;
  readonly check?: string[];
  readonly all?: boolean;
}

export function audit(program: Command): void {
  reportCommand(program, 'audit', 'what has drifted or is broken, and how to fix it')
    .option('--check <names>', 'only these checks, such as ORPHAN_CODE', commaList)
    .option('--all', `list every finding, not just ${SHOWN_PER_CHECK} of each check`)
    .option(
      '--fail-on <level>',
      'fail on a finding of this level or worse: error, warning or info',
      oneOf(SEVERITIES),
    )
    .action((options: Options, command: Command) =>
      report(command, (session) => auditReport(session, options)),
    );
}

async function auditReport({ query, all }: Session, options: Options): Promise<Report> {
  const checks = options.check?.map((name) => name.toUpperCase().replaceAll('-', '_'));
  const findings = await all(FINDINGS, { checks }, (project) => project.findings);
  const { properlyClosedTickets } = await query(CLOSED, {});

  const groupLines = (group: typeof findings): string[] => {
    const [{ check, severity }] = group as [(typeof findings)[number]];
    const shown = options.all ? group : group.slice(0, SHOWN_PER_CHECK);
    const headline = counted(group.length, ...(HEADLINES[check] ?? ['finding', 'findings']));
    const fixes = new Set(shown.flatMap(({ fix }) => fix ?? []));
    return [
      `${SEVERITY_MARKS[severity]}  ${style.strong(headline)}  ${style.faint(printable(check))}`,
      ...shown.map(
        ({ source, message }) =>
          `     ${source ? `${style.faint(placeText(source))}  ` : ''}${printable(message)}`,
      ),
      ...(group.length > shown.length
        ? [`     … and ${group.length - shown.length} more, which --all lists`]
        : []),
      ...[...fixes].map((fix) => `     Fix: ${printable(fix)}`),
    ];
  };
  return {
    json: {
      properlyClosedTickets,
      findings: findings.map(({ item, ...rest }) => ({ ...rest, key: item?.key ?? null })),
    },
    text: () => [
      ...[...groupBy(findings, ({ severity, check }) => severity + check).values()].flatMap(groupLines),
      ...(findings.length === 0 ? [`${style.good('✓')}  No findings`] : []),
      ...(properlyClosedTickets > 0
        ? [`${style.good('✓')}  ${counted(properlyClosedTickets, 'ticket')} properly closed`]
        : []),
    ],
    gate: options.failOn && severityGate(findings, options.failOn),
  };
}

export function severityGate(findings: readonly { severity: Severity }[], level: Severity): Gate {
  const { length } = findings.filter(
    ({ severity }) => SEVERITIES.indexOf(severity) <= SEVERITIES.indexOf(level),
  );
  return {
    passed: length === 0,
    reason: `${counted(length, 'finding')} of level ${level.toLowerCase()} or worse.`,
  };
}
