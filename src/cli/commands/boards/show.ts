import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { printable, shortened, style } from '../../../client/wording.js';
import { counted, groupBy } from '../../../model/lists.js';
import { wholeNumber } from '../../arguments.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';
import { boardIn, chooseBoard } from './choose.js';

const BOARD = graphql(`
  query BoardShow($project: String!, $at: Int, $id: ID!, $messages: Int) {
    project(slug: $project, at: $at) {
      board(id: $id) {
        id
        title
        lastEventId
        undoDepth
        core {
          oneLiner
          goal
          description
          constraints
          successCriteria
          risks
          notes
        }
        lanes {
          name
        }
        pendingQuestion {
          id
          type
          question
          ... on MultipleChoiceQuestion {
            choices
            allowMulti
          }
        }
        transcript(last: $messages) {
          totalCount
          nodes {
            at
            kind
            sender
            content
          }
        }
      }
    }
  }
`);

const CARDS = graphql(`
  query BoardCards($project: String!, $at: Int, $id: ID!, $after: String) {
    project(slug: $project, at: $at) {
      board(id: $id) {
        cards(first: 1000, after: $after) {
          pageInfo {
            hasNextPage
            endCursor
          }
          nodes {
            id
            cardType
            title
            body
            lane
            order
            refs
          }
        }
      }
    }
  }
`);

export function show(parent: Command): void {
  reportCommand(parent, 'show [board]', 'show the lanes, latest messages and waiting question of a board')
    .option('--messages <count>', 'how many of the latest messages to show', wholeNumber(0, 1000), 5)
    .action((named: string | undefined, { messages }: { messages: number }, command: Command) =>
      report(command, async (session) => showReport(session, await chooseBoard(session, named), messages)),
    );
}

async function showReport({ query, all }: Session, id: string, messages: number): Promise<Report> {
  const { transcript, ...board } = boardIn(await query(BOARD, { id, messages }));
  const cards = await all(CARDS, { id }, (project) => boardIn(project).cards);
  const byLane = groupBy(
    cards.sort((a, b) => a.order - b.order),
    (card) => card.lane,
  );
  const lanes = board.lanes.map(({ name }) => ({ name, cards: byLane.get(name) ?? [] }));
  const { core, pendingQuestion: asked } = board;
  const section = (heading: string, rows: string[][]): string[] => [
    '',
    style.strong(heading),
    ...table(rows, { indent: '  ' }),
  ];
  const choices = asked && 'choices' in asked ? asked.choices : [];
  return {
    json: { board: { ...board, lanes, messageCount: transcript.totalCount, messages: transcript.nodes } },
    text: () => [
      `${style.strong(printable(board.title))}  ${style.faint(id)}`,
      ...(core?.oneLiner ? [printable(core.oneLiner)] : []),
      ...(core?.goal ? [`Goal: ${printable(core.goal)}`] : []),
      style.faint(`At event ${board.lastEventId}, with ${counted(board.undoDepth, 'change')} to undo.`),
      ...lanes.flatMap((lane) =>
        section(
          `${printable(lane.name)} (${lane.cards.length})`,
          lane.cards.map((card) => [
            style.faint(card.id),
            shortened(card.cardType, 16),
            shortened(card.title, 70),
          ]),
        ),
      ),
      ...section(
        `Transcript (${transcript.nodes.length} of ${transcript.totalCount})`,
        transcript.nodes.map(({ sender, content }) => [
          style.faint(shortened(sender, 20)),
          shortened(content, 90),
        ]),
      ),
      ...(asked
        ? section(`Waiting for an answer to ${asked.id}`, [
            [printable(asked.question)],
            ...choices.map((choice) => [`- ${printable(choice)}`]),
          ])
        : []),
    ],
  };
}
