import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { findingLines, findingsJson, SHOWN_PER_CHECK, type ShownFinding } from '../../../client/findings.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { pathLines, printable, style } from '../../../client/wording.js';
import { filesOf, regenerate, write, type Written } from '../../../client/write.js';
import { counted, groupBy } from '../../../model/lists.js';
import { change, report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { wordsOf } from './views.js';

const DOCTOR = graphql(`
  query Doctor($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      doctor(first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { check severity message fix item { key } source { path line } }
      }
    }
  }
`);

const STATUS = graphql(`
  query BoardStatus($project: String!, $at: Int) {
    project(slug: $project, at: $at) {
      stageCounts { kind stage count }
      gaps { class errors warnings }
      flow { state accept { totalCount } blocked { totalCount } decide { totalCount } }
    }
  }
`);

interface Options {
  readonly fix?: boolean;
  readonly all?: boolean;
}

export function doctor(program: Command): void {
  program
    .command('doctor')
    .description('check the health of the planning files; fails on any error or warning')
    .option('--fix', 'first put right what has one mechanical answer')
    .option('--all', `list every finding, not just ${SHOWN_PER_CHECK} of each check`)
    .action((options: Options, command: Command) =>
      (options.fix ? change : report)(command, (session) => doctorReport(session, options)),
    );
  reportCommand(
    program,
    'gaps',
    "the doctor's findings by class, and the requirements with no criterion",
  ).action((_: object, command: Command) => report(command, gapsReport));
  reportCommand(program, 'status', 'how many of each thing are at each stage, and what blocks them').action(
    (_: object, command: Command) => report(command, statusReport),
  );
  program
    .command('generate')
    .description("write a Keel board's generated README sections and reports")
    .action((_: object, command: Command) =>
      change(command, async (session) => {
        const { session: after, paths } = await regenerate({ session, paths: [] });
        return {
          json: { revision: after.revision, paths },
          text: () => (paths.length > 0 ? pathLines(paths) : ['There is nothing to bring up to date.']),
        };
      }),
    );
}

const diagnose = (session: Session): Promise<ShownFinding[]> =>
  session.all(DOCTOR, {}, (project) => project.doctor);

async function repair(session: Session): Promise<Written> {
  const { repairsFor } = await import('../../../features/delivery/files/repairs.js');
  return write(session, repairsFor(await filesOf(session), await diagnose(session)));
}

async function doctorReport(before: Session, { fix, all }: Options): Promise<Report> {
  const { session, paths } = fix ? await repair(before) : { session: before, paths: [] };
  const findings = await diagnose(session);
  const errors = findings.filter(({ severity }) => severity === 'ERROR').length;
  return {
    json: { revision: session.revision, ...(fix && { paths }), findings: findingsJson(findings) },
    text: () => [
      ...pathLines(paths),
      ...(findings.length > 0 ? findingLines(findings, all) : [`${style.good('✓')}  No findings`]),
    ],
    gate: {
      passed: findings.length === 0,
      reason: `${counted(errors, 'error')} and ${counted(findings.length - errors, 'warning')}.`,
    },
  };
}

async function gapsReport(session: Session): Promise<Report> {
  const { gaps } = await session.query(STATUS, {});
  const findings = await diagnose(session);
  const uncited = findings.flatMap(({ check, item }) =>
    check === 'REQUIREMENT_WITHOUT_CRITERION' && item ? item.key : [],
  );
  const rows = gaps.map(({ class: name, errors, warnings }) => [
    wordsOf(name),
    String(errors),
    String(warnings),
  ]);
  return {
    json: { gaps, requirementsWithoutCriterion: uncited },
    text: () => [
      ...table(rows, { headers: ['Class', 'Errors', 'Warnings'], right: [1, 2] }),
      ...(uncited.length > 0
        ? [
            '',
            style.strong(`${counted(uncited.length, 'requirement')} with no criterion`),
            ...uncited.map((key) => `  ${printable(key)}`),
          ]
        : []),
    ],
  };
}

async function statusReport({ query }: Session): Promise<Report> {
  const { stageCounts, gaps, flow } = await query(STATUS, {});
  const [errors, warnings] = [
    gaps.reduce((sum, gap) => sum + gap.errors, 0),
    gaps.reduce((sum, gap) => sum + gap.warnings, 0),
  ];
  const blockers = {
    awaitingVerification: flow.accept.totalCount,
    blockedTickets: flow.blocked.totalCount,
    proposedAdrs: flow.decide.totalCount,
  };
  const kinds = [...groupBy(stageCounts, ({ kind }) => kind)].map(([kind, counts]) => [
    `${kind}s`,
    String(counts.reduce((sum, { count }) => sum + count, 0)),
    counts.map(({ count, stage }) => `${count} ${stage}`).join(', '),
  ]);
  return {
    json: { stageCounts, flow: flow.state, blockers, errors, warnings },
    text: () => [
      ...table(kinds, { right: [1] }),
      '',
      `Flow: ${wordsOf(flow.state)}. ${blockers.awaitingVerification} to verify, ${blockers.blockedTickets} blocked, ${blockers.proposedAdrs} to decide.`,
      `Doctor: ${counted(errors, 'error')} and ${counted(warnings, 'warning')}.`,
    ],
  };
}
