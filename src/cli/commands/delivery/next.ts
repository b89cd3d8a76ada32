import { Option, type Command } from 'commander';
import { ask, graphql } from '../../../client/client.js';
import { referenceTo } from '../../../client/guidance.js';
import { claimWork, nextWork } from '../../../client/next.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { wholeNumber } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { guided } from './guidance.js';
import { wordsOf } from './views.js';

const RELEASE = graphql(`
  mutation ReleaseTicket($input: ReleaseTicketInput!) {
    releaseTicket(input: $input) { revision key }
  }
`);

const PARALLEL = graphql(`
  query ParallelWork($project: String!, $at: Int, $after: String, $role: String) {
    project(slug: $project, at: $at) {
      parallelWork(role: $role, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { key title guidance { nextStep { command } } }
      }
    }
  }
`);

interface Options {
  readonly agent?: boolean;
  readonly parallel?: boolean;
  readonly role?: string;
  readonly claim?: string;
  readonly lease?: number;
  readonly release?: string;
}

export function next(program: Command): void {
  reportCommand(program, 'next', 'the one thing that a person should do next, or with --agent an agent')
    .option('--agent', 'take from the queue of implementation work')
    .option('--parallel', 'list ready tickets that can be worked on at once')
    .option('--role <role>', 'only work that this role satisfies, as in engineer/backend')
    .addOption(
      new Option('--claim <agent>', 'hold the ticket for this agent, so that no other gets it').conflicts([
        'parallel',
        'at',
      ]),
    )
    .option(
      '--lease <minutes>',
      'how long the claim holds (default: a day); claim again to renew it',
      wholeNumber(1),
    )
    .addOption(
      new Option('--release <id>', 'end the claim on a ticket').conflicts(['parallel', 'claim', 'at']),
    )
    .action((options: Options, command: Command) =>
      report(command, (session) => {
        if (options.release !== undefined) return releaseReport(session, options.release);
        return (options.parallel ? parallelReport : nextReport)(command, session, options);
      }),
    );
}

async function nextReport(
  command: Command,
  session: Session,
  { agent, role, claim, lease }: Options,
): Promise<Report> {
  const queue = agent || claim !== undefined || role !== undefined ? 'AGENT' : 'HUMAN';
  const answer =
    claim === undefined
      ? await nextWork(session, { queue, role })
      : await claimWork(session, { agent: claim, role, leaseMinutes: lease });
  const { guidance, decision, reason, item } = answer.next;
  const made = {
    json: {
      revision: answer.revision,
      queue,
      decision,
      reason,
      item: item && { key: item.key, title: item.title },
    },
    text: () =>
      item
        ? [`${style.strong(wordsOf(decision))}  ${printable(item.key)}  ${printable(item.title)}`, reason]
        : [reason],
  };
  return guided(command, made, guidance);
}

async function parallelReport(command: Command, { all }: Session, { role }: Options): Promise<Report> {
  const tickets = await all(PARALLEL, { role }, (project) => project.parallelWork);
  const made = {
    json: { queue: 'AGENT', items: tickets.map(({ key, title }) => ({ key, title })) },
    text: () =>
      tickets.length > 0
        ? table(tickets.map(({ key, title }) => [printable(key), shortened(title, 80)]))
        : ['No work is ready.'],
  };
  return guided(command, made, tickets[0]?.guidance);
}

async function releaseReport({ client, project }: Session, id: string): Promise<Report> {
  const { releaseTicket } = await ask(client, RELEASE, {
    input: { project, key: referenceTo('ticket', id) },
  });
  return { json: releaseTicket, text: () => [`Released ${printable(releaseTicket.key)}.`] };
}
