import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { type Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { percentText, printable, shortened, style } from '../../../client/wording.js';
import { TrkError } from '../../../model/errors.js';
import { listed } from '../../../model/lists.js';
import { percentage } from '../../arguments.js';
import { minimumGate } from '../../outcome.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const LIST = graphql(`
  query UseCases($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      useCases(first: 1000, after: $after) {
        pageInfo {
          hasNextPage
          endCursor
        }
        nodes {
          key
          name
          title
          readiness {
            percent
            ready
            missing {
              category
              name
              reason
            }
          }
        }
      }
    }
  }
`);

const ONE = graphql(`
  query UseCase($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      useCase(key: $key) {
        key
        name
        title
        readiness {
          percent
          ready
          categories {
            name
            met
            total
            missing {
              key
              name
              reason
            }
          }
        }
      }
    }
  }
`);

export function useCases(program: Command): void {
  const uc = program.command('uc').description('how ready each use case is, and what it lacks');
  reportCommand(uc, 'list', 'every use case, with its readiness').action((_: object, command: Command) =>
    report(command, listReport),
  );
  reportCommand(uc, 'show <key>', 'what one use case requires, and what it lacks')
    .option('--min <percent>', 'fail when readiness is below this', percentage)
    .action((key: string, { min }: { min?: number }, command: Command) =>
      report(command, (session) => useCaseReport(session, key, min)),
    );
}

async function listReport({ all }: Session): Promise<Report> {
  const found = await all(LIST, {}, (project) => project.useCases);
  const rows = found.map(({ name, title, readiness: { percent, ready, missing } }) => [
    printable(name),
    shortened(title, 40),
    percentText(percent),
    ready
      ? style.good('✓ ready')
      : printable(
          listed(
            missing.map((need) => need.name),
            3,
          ),
        ) || 'requires nothing yet',
  ]);
  return {
    json: { useCases: found.map(({ readiness, ...useCase }) => ({ ...useCase, ...readiness })) },
    text: () =>
      rows.length === 0
        ? ['This project has no use cases.']
        : table(rows, { headers: ['Use case', 'Title', 'Readiness', 'Missing'], right: [2] }),
  };
}

async function useCaseReport(
  { query, project }: Session,
  key: string,
  min: number | undefined,
): Promise<Report> {
  const { useCase } = await query(ONE, { key });
  if (!useCase)
    throw new TrkError(
      'NOT_FOUND',
      `Project "${project}" has no use case "${key}". \`trk uc list\` lists them.`,
    );
  const { readiness, ...identity } = useCase;
  const rows = readiness.categories.map(({ name, met, total, missing }) => {
    const lacks = missing.map((need) =>
      need.reason === 'not provided' ? `missing: ${need.name}` : `${need.name}: ${need.reason}`,
    );
    const verdict = met === total ? style.good('✓') : `${style.bad('✗')} (${printable(lacks.join('; '))})`;
    return [`${printable(name)}:`, `${met}/${total} ${verdict}`];
  });
  return {
    json: { ...identity, ...readiness },
    text: () => [
      style.strong(printable(`${useCase.name}: ${useCase.title}`)),
      ...table([...rows, ['Readiness:', style.strong(percentText(readiness.percent))]], { indent: '  ' }),
    ],
    gate: minimumGate('readiness', readiness.percent, min),
  };
}
