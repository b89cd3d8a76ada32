import type { Command } from 'commander';
import type { ResultOf, VariablesOf } from 'gql.tada';
import { ask, graphql } from '../../../client/client.js';
import { withClient } from '../../../client/connect.js';
import { remark } from '../../../client/progress.js';
import { type Report } from '../../../client/report.js';
import { revisionAt } from '../../../client/revisions.js';
import { workspaceAround } from '../../../client/session.js';
import { invalid } from '../../../model/errors.js';
import { counted } from '../../../model/lists.js';
import { globalsOf, type GlobalOptions } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { report, reportCommand } from '../../run.js';
import { diffMarkdown } from './diff-markdown.js';

const SUMMARY = `fragment Summary on Diff {
  coverageBefore { covered total percent }
  coverageAfter { covered total percent }
  regressions
  items(ops: [CREATED, UPDATED, DELETED]) { totalCount }
  links { totalCount }
  requirements(first: 1000) { totalCount nodes { requirement { key title } before after } }
  useCases(first: 1000) { totalCount nodes { useCase { key title } before { percent } after { percent missing { name reason } } } }
  newFindings(first: 1000) { totalCount nodes { check severity message source { path line } } }
  resolvedFindings { totalCount }
  casesToRun(first: 1000) { totalCount nodes { reference path name line } }
}`;

const OF_FILES = graphql(`
  query DiffFiles($before: [FileReading!]!, $changed: [FileReading!]!, $removed: [String!]!) {
    diffFiles(before: $before, changed: $changed, removed: $removed) { ...Summary }
  }
  ${SUMMARY}
`);

const OF_REVISIONS = graphql(`
  query DiffRevisions($project: String!, $at: Int, $from: Int!) {
    project(slug: $project, at: $at) { diff(from: $from) { ...Summary } }
  }
  ${SUMMARY}
`);

export type DiffSummary = ResultOf<typeof OF_FILES>['diffFiles'];

interface Options {
  readonly since?: string;
  readonly at?: string;
  readonly failOnRegression?: boolean;
}

export function diff(program: Command): void {
  reportCommand(
    program,
    'diff [git-ref]',
    'what the working tree does to coverage and readiness, as Markdown',
  )
    .option('--since <when>', 'compare with a stored revision, a time or a baseline, in place of a git ref')
    .option('--fail-on-regression', 'fail when something got worse')
    .action(async (ref: string | undefined, options: Options, command: Command) => {
      const { since, at } = options;
      if (since !== undefined && ref === undefined) {
        return report(command, async ({ client, project, workspace, query }) => {
          const from = await revisionAt(client, project, since, workspace?.root);
          return diffReport(`revision ${from}`, (await query(OF_REVISIONS, { from })).diff, options);
        });
      }
      if (since !== undefined || at !== undefined)
        throw invalid('Give either a git ref, or --since and --at.');
      const globals = globalsOf(command);
      printReport(diffReport(ref ?? 'HEAD', await diffWith(ref ?? 'HEAD', globals), options), globals.json);
    });
}

/** Both sides are read from files alone and nothing is stored, so the answer is the same on every machine. */
async function diffWith(ref: string, options: GlobalOptions): Promise<DiffSummary> {
  const [{ readChanges }, { readBase }, { openWorkspace }] = await Promise.all([
    import('../../../workspace/changes.js'),
    import('../../../workspace/git-base.js'),
    import('../../../workspace/workspace.js'),
  ]);
  const workspace = (await workspaceAround(options)) ?? openWorkspace('.');
  const before = await readBase(workspace, ref);
  if (before.length === 0)
    remark(`${ref} has no planning files in this folder, so everything counts as new.`);
  const { files: changed, removed } = await readChanges(
    workspace,
    new Map(before.map(({ path, fingerprint }) => [path, fingerprint])),
  );
  const variables = { before, changed, removed } as unknown as VariablesOf<typeof OF_FILES>;
  return withClient(options, async (client) => (await ask(client, OF_FILES, variables)).diffFiles);
}

function diffReport(base: string, summary: DiffSummary, { failOnRegression }: Options): Report {
  const {
    coverageBefore: before,
    coverageAfter: after,
    regressions,
    requirements,
    useCases,
    newFindings,
  } = summary;
  return {
    json: {
      base,
      coverage: { before, after },
      regressions,
      changes: { items: summary.items.totalCount, links: summary.links.totalCount },
      requirements: requirements.nodes.map(({ requirement, ...states }) => ({ ...requirement, ...states })),
      useCases: useCases.nodes.map(({ useCase, ...sides }) => ({ ...useCase, ...sides })),
      newFindings: newFindings.nodes,
      casesToRun: summary.casesToRun.nodes,
      totals: {
        requirements: requirements.totalCount,
        useCases: useCases.totalCount,
        newFindings: newFindings.totalCount,
        resolvedFindings: summary.resolvedFindings.totalCount,
      },
    },
    text: () => diffMarkdown(base, summary),
    gate: failOnRegression
      ? { passed: regressions.length === 0, reason: `${counted(regressions.length, 'regression')}.` }
      : undefined,
  };
}
