import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { noSuch, type Session } from '../../../client/session.js';
import { printable } from '../../../client/wording.js';
import { report, reportCommand } from '../../run.js';
import { section } from '../../terminal.js';
import { itemLine } from '../trace/trace.js';

const CONTEXT = graphql(`
  query Context($project: String!, $at: Int, $key: String!) {
    project(slug: $project, at: $at) {
      item(key: $key) {
        key title status body
        ... on Ticket {
          context {
            requirements { key title status body coverage { state } }
            criteria { key title checked }
            decisions { key title status body }
            principles { key title status body }
            code { key title status }
            tests { key title status latestRun { passed } }
            waitingFor { key title status }
            knowledge { relevance knowledge { key title status body } }
            toReconcile { message fix }
          }
        }
      }
    }
  }
`);

export function context(program: Command): void {
  reportCommand(program, 'context <ticket>', 'all that someone needs to know to work on a ticket').action(
    (key: string, _: object, command: Command) => report(command, (session) => contextReport(session, key)),
  );
}

async function contextReport(session: Session, key: string): Promise<Report> {
  const { item } = await session.query(CONTEXT, {
    key: /^(\[\[)?ticket:/i.test(key) ? key : `ticket:${key}`,
  });
  if (!item || !('context' in item)) throw noSuch(session, 'ticket', key);
  const { context: packet, ...ticket } = item;
  const withText = (each: Parameters<typeof itemLine>[0] & { body: string | null }): string[] => [
    itemLine(each),
    ...(each.body
      ?.split('\n')
      .filter((line) => line.trim() !== '')
      .map((line) => `  ${printable(line)}`) ?? []),
  ];
  return {
    json: { ticket, ...packet },
    text: () => [
      ...withText(ticket),
      ...section(
        'Requirements',
        packet.requirements.flatMap((each) => withText({ ...each, status: each.coverage.state })),
      ),
      ...section('Decisions in force', packet.decisions.flatMap(withText)),
      ...section('Principles', packet.principles.flatMap(withText)),
      ...section('Code', packet.code.map(itemLine)),
      ...section(
        'Tests',
        packet.tests.map((test) =>
          itemLine({ ...test, status: test.latestRun && (test.latestRun.passed ? 'passed' : 'failed') }),
        ),
      ),
      ...section(
        'Lessons',
        packet.knowledge.flatMap(({ knowledge }) => withText(knowledge)),
      ),
      ...section('Waiting for', packet.waitingFor.map(itemLine)),
      ...section(
        'Left to reconcile',
        packet.toReconcile.map(({ message, fix }) => printable(`${message} ${fix ?? ''}`)),
      ),
    ],
  };
}
