import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { findingLines, findingsJson, SHOWN_PER_CHECK } from '../../../client/findings.js';
import { remark } from '../../../client/progress.js';
import type { Gate, Report } from '../../../client/report.js';
import { workspaceOf, type Session } from '../../../client/session.js';
import { style } from '../../../client/wording.js';
import { invalid } from '../../../model/errors.js';
import { SEVERITIES, type Severity } from '../../../model/finding.js';
import { counted } from '../../../model/lists.js';
import { commaList, oneOf } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { chainReport } from '../delivery/chain.js';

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

export { SEVERITY_MARKS } from '../../../client/findings.js';

interface Options {
  readonly failOn?: Severity;
  readonly check?: string[];
  readonly all?: boolean;
  readonly accept?: boolean;
}

export function audit(program: Command): void {
  reportCommand(
    program,
    'audit [id]',
    'what has drifted or is broken; for a story, voyage or epic, its chain of proof',
  )
    .option('--check <names>', 'only these checks, such as ORPHAN_CODE', commaList)
    .option('--all', `list every finding, not just ${SHOWN_PER_CHECK} of each check`)
    .option(
      '--fail-on <level>',
      'fail on a finding of this level or worse: error, warning or info',
      oneOf(SEVERITIES),
    )
    .option('--accept', "record today's findings in trk.accepted, so that --fail-on counts only new ones")
    .action((id: string | undefined, options: Options, command: Command) =>
      report(command, async (session) => {
        if (options.accept && (id !== undefined || options.check))
          throw invalid('--accept is for all the findings of the project.');
        if (options.accept) await accept(session);
        if (id === undefined) return auditReport(session, options);
        if (options.check) throw invalid('--check is for the whole project, not for one item.');
        const { findings, ...made } = await chainReport(command, session, id, options.all);
        return { ...made, gate: options.failOn && severityGate(findings, options.failOn) };
      }),
    );
}

async function accept(session: Session): Promise<void> {
  const [{ acceptedFile }, { writeFiles }] = await Promise.all([
    import('../../../workspace/accepted-findings.js'),
    import('../../../workspace/write-files.js'),
  ]);
  const findings = await session.all(FINDINGS, {}, (project) => project.findings);
  const file = acceptedFile(findings.map((each) => ({ ...each, key: each.item?.key ?? null })));
  writeFiles(workspaceOf(session).root, [file]);
  remark(`Wrote ${file.path}. Commit it.`);
}

async function auditReport({ query, all, workspace }: Session, options: Options): Promise<Report> {
  const checks = options.check?.map((name) => name.toUpperCase().replaceAll('-', '_'));
  const found = await all(FINDINGS, { checks }, (project) => project.findings);
  const isAccepted =
    workspace && (await import('../../../workspace/accepted-findings.js')).acceptedIn(workspace.root);
  const accepted = new Set(found.filter((each) => isAccepted?.({ ...each, key: each.item?.key ?? null })));
  const findings = found.filter((each) => !accepted.has(each));
  const { properlyClosedTickets } = await query(CLOSED, {});

  return {
    json: {
      properlyClosedTickets,
      findings: findingsJson(findings),
      ...(accepted.size > 0 && { accepted: findingsJson([...accepted]) }),
    },
    text: () => [
      ...findingLines(findings, options.all),
      ...(findings.length === 0 ? [`${style.good('✓')}  No ${accepted.size > 0 ? 'new ' : ''}findings`] : []),
      ...(accepted.size > 0
        ? [style.faint(`   ${counted(accepted.size, 'finding')} accepted in trk.accepted`)]
        : []),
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
