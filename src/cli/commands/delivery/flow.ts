import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { clockOption } from './clock.js';
import { wordsOf } from './views.js';

const FLOW = graphql(`
  query Flow($project: String!, $at: Int, $now: DateTime) {
    project(slug: $project, at: $at) {
      flow {
        state
        bottleneck(now: $now)
        loads(now: $now) { name count weeks starving }
        decide { totalCount }
        accept { totalCount }
        research { totalCount }
        lay { totalCount }
        decompose { totalCount }
        plan { totalCount }
        start { totalCount }
        inProgress { totalCount }
        ready { totalCount }
        rework { totalCount }
        blocked { totalCount }
      }
    }
  }
`);

const CAPACITY = graphql(`
  query Capacity($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      capacity(first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { epic { key name title } charge ready inFlight blocked inactive done }
      }
    }
  }
`);

const HUMAN = ['decide', 'accept', 'research', 'lay', 'decompose', 'plan', 'start'] as const;
const AGENT = ['inProgress', 'ready', 'rework', 'blocked'] as const;

const STATE_MEANINGS = {
  FLOW_BLOCKED: 'more than 20 stories wait for a person to accept them',
  HUMAN_BLOCKED: '5 or more stories wait for a person to accept them',
  ATTENTION: 'some stories wait for a person to accept them',
  STARVED: 'no ticket is ready or in progress, so more work has to be planned',
  HEALTHY: 'there is work to do, and nothing waits to be accepted',
};

const FLOW_LEGEND = [
  'The queues count what waits for each action. `trk next` and `trk next --agent` give the first of each.',
  'Weeks is how long a step would take to clear at the recent pace. The longest is the bottleneck.',
];

const CAPACITY_LEGEND = [
  'Ready tickets can start now. Blocked ones wait for another ticket, and inactive ones are on ice or were sent back.',
  'Charge sums up how many are ready: from discharged (none) through trickle and charged to overloaded (over 10).',
];

export function flow(program: Command): void {
  reportCommand(program, 'flow', 'what waits for people and for agents, and which step holds work up')
    .addOption(clockOption())
    .action(({ now }: { now?: string }, command: Command) =>
      report(command, (session) => flowReport(session, now)),
    );
  reportCommand(program, 'capacity', 'how much of each epic can be worked on now').action(
    (_: object, command: Command) => report(command, capacityReport),
  );
}

async function flowReport({ query }: Session, now: string | undefined): Promise<Report> {
  const { state, bottleneck, loads, ...queues } = (await query(FLOW, { now })).flow;
  const counts = (names: readonly (keyof typeof queues)[]): [string, number][] =>
    names.map((name) => [name, queues[name].totalCount]);
  const [human, agent] = [counts(HUMAN), counts(AGENT)];
  const cells = (entry: [string, number] | undefined): string[] =>
    entry ? [entry[0].replace('inP', 'in p'), String(entry[1])] : ['', ''];
  return {
    json: { state, human: Object.fromEntries(human), agent: Object.fromEntries(agent), loads, bottleneck },
    text: () => [
      `Flow: ${style.strong(wordsOf(state))}: ${STATE_MEANINGS[state]}.`,
      '',
      ...table(
        human.map((entry, at) => [...cells(entry), '  ', ...cells(agent[at])]),
        { headers: ['Human queue', '', '', 'Agent queue', ''], right: [1, 4] },
      ),
      '',
      ...table(
        loads.map(({ name, count, weeks, starving }) => [
          name,
          String(count),
          weeks?.toFixed(1) ?? '–',
          [name === bottleneck ? 'bottleneck' : '', starving ? style.warn('running low') : '']
            .filter(Boolean)
            .join(', '),
        ]),
        { headers: ['Step', 'Items', 'Weeks'], right: [1, 2] },
      ),
      '',
      ...FLOW_LEGEND.map(style.faint),
    ],
  };
}

async function capacityReport({ all }: Session): Promise<Report> {
  const epics = await all(CAPACITY, {}, (project) => project.capacity);
  const rows = epics.map(({ epic, charge, ready, inFlight, blocked, inactive, done }) => [
    epic ? `${printable(epic.name)}  ${shortened(epic.title, 40)}` : '(no epic)',
    wordsOf(charge),
    ...[ready, inFlight, blocked, inactive, done].map(String),
  ]);
  const headers = ['Epic', 'Charge', 'Ready', 'In flight', 'Blocked', 'Inactive', 'Done'];
  return {
    json: { epics },
    text: () =>
      rows.length > 0
        ? [...table(rows, { headers, right: [2, 3, 4, 5, 6] }), '', ...CAPACITY_LEGEND.map(style.faint)]
        : ['There are no epics or tickets.'],
  };
}
