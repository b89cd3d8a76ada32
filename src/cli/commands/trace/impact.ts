import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { percentText, printable, shortened, style } from '../../../client/wording.js';
import { invalid } from '../../../model/errors.js';
import { commaList } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { section, table } from '../../terminal.js';
import { itemLine } from './trace.js';

const IMPACT = graphql(`
  query Impact($project: String!, $at: Int, $after: String, $key: String!, $kinds: [String!]) {
    project(slug: $project, at: $at) {
      impact(key: $key, kinds: $kinds, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { how depth item { key kind title status } }
      }
    }
  }
`);

const CASES = graphql(`
  query CasesToRun($project: String!, $at: Int, $after: String, $key: String) {
    project(slug: $project, at: $at) {
      casesToRun(key: $key, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { reference path name line }
      }
    }
  }
`);

const WHAT_IF = graphql(`
  query WhatIf($project: String!, $at: Int, $after: String, $done: [String!], $provided: [String!], $passing: [String!]) {
    project(slug: $project, at: $at) {
      whatIf(done: $done, provided: $provided, passing: $passing) {
        coverageBefore { covered total percent }
        coverageAfter { covered total percent }
        deliverables(first: 1000) { nodes { item { key name title } before { percent } after { percent ready missing { name reason } } } }
        useCases(first: 1000, after: $after) {
          pageInfo { hasNextPage endCursor }
          nodes { useCase { key name title } before { percent } after { percent ready missing { name reason } } }
        }
      }
    }
  }
`);

type Suppositions = Partial<Record<'done' | 'provided' | 'passing', string[]>>;

export function impact(program: Command): void {
  reportCommand(
    program,
    'impact [key]',
    'what a change to an item puts at risk; with no key, the test cases whose passes are stale',
  )
    .option('--kind <kinds>', 'only items of these kinds', commaList)
    .action((key: string | undefined, { kind }: { kind?: string[] }, command: Command) =>
      report(command, (session) => impactReport(session, key, kind)),
    );
  reportCommand(program, 'what-if', 'coverage and readiness, if some work were finished')
    .option('--done <tickets>', 'tickets to take as done, with their code', commaList)
    .option('--provided <capabilities>', 'capabilities to take as provided', commaList)
    .option('--passing <benchmarks>', 'benchmarks to take as within bounds', commaList)
    .action(({ done, provided, passing }: Suppositions, command: Command) => {
      if (!done && !provided && !passing)
        throw invalid('Suppose something with --done, --provided or --passing.');
      return report(command, (session) => whatIfReport(session, { done, provided, passing }));
    });
}

async function impactReport(
  { all }: Session,
  key: string | undefined,
  kinds: string[] | undefined,
): Promise<Report> {
  const casesToRun = await all(CASES, { key }, (project) => project.casesToRun);
  const risks = (key === undefined ? [] : await all(IMPACT, { key, kinds }, (project) => project.impact)).map(
    ({ item, ...risk }) => ({
      ...item,
      ...risk,
    }),
  );
  const others = risks.filter(({ kind }) => kind !== 'use_case');
  const lines = [
    ...section('Use cases at risk', risks.filter(({ kind }) => kind === 'use_case').map(itemLine)),
    ...section('May need rework', others.filter(({ how }) => how === 'DERIVES').map(itemLine)),
    ...section('Rely on it', others.filter(({ how }) => how === 'RELIES').map(itemLine)),
    ...section(
      'Cases to run again',
      casesToRun.map(({ reference }) => printable(reference)),
    ),
  ];
  return {
    json: { impact: risks, casesToRun },
    text: () =>
      lines.length > 0 ? lines.slice(1) : [key === undefined ? 'No pass is stale.' : 'Nothing is at risk.'],
  };
}

async function whatIfReport({ query, all }: Session, suppositions: Suppositions): Promise<Report> {
  const {
    coverageBefore: before,
    coverageAfter: after,
    deliverables: changed,
  } = (await query(WHAT_IF, suppositions)).whatIf;
  const useCases = (await all(WHAT_IF, suppositions, (project) => project.whatIf.useCases)).map(
    ({ useCase, ...sides }) => ({ ...useCase, ...sides }),
  );
  const deliverables = changed.nodes.map(({ item, ...sides }) => ({ ...item, ...sides }));
  const rows = (useCases.length > 0 ? useCases : deliverables).map((each) => [
    printable(each.name),
    shortened(each.title, 36),
    `${percentText(each.before?.percent ?? null)} → ${percentText(each.after?.percent ?? null)}`,
    each.after?.ready
      ? style.good('✓ ready')
      : shortened(each.after?.missing.map(({ name, reason }) => `${name}: ${reason}`).join('; ') ?? '', 80),
  ]);
  return {
    json: { coverage: { before, after }, useCases, deliverables },
    text: () => [
      `Coverage: ${before.covered}/${before.total} → ${after.covered}/${after.total} (${percentText(before.percent)} → ${percentText(after.percent)})`,
      ...(rows.length > 0 ? table(rows) : ["No use case's readiness would change."]),
    ],
  };
}
