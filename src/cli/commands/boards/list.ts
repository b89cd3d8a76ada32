import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import type { Report } from '../../../client/report.js';
import { type Session } from '../../../client/session.js';
import { shortened, style } from '../../../client/wording.js';
import { report, reportCommand } from '../../run.js';
import { table } from '../../terminal.js';

const BOARDS = graphql(`
  query BoardList($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      boards(after: $after) {
        pageInfo {
          hasNextPage
          endCursor
        }
        nodes {
          id
          title
          lastEventId
          cards {
            totalCount
          }
          transcript {
            totalCount
          }
          pendingQuestion {
            question
          }
        }
      }
    }
  }
`);

export function list(parent: Command): void {
  reportCommand(parent, 'list', "list the project's boards").action((_: object, command: Command) =>
    report(command, listReport),
  );
}

async function listReport({ all }: Session): Promise<Report> {
  const boards = (await all(BOARDS, {}, (project) => project.boards)).map(
    ({ cards, transcript, ...board }) => ({
      ...board,
      cardCount: cards.totalCount,
      messageCount: transcript.totalCount,
    }),
  );
  const rows = boards.map((board) => [
    board.id,
    shortened(board.title, 50),
    String(board.cardCount),
    String(board.messageCount),
    board.pendingQuestion ? style.warn('a question is waiting') : '',
  ]);
  return {
    json: { boards },
    text: () =>
      rows.length > 0
        ? table(rows, { headers: ['Board', 'Title', 'Cards', 'Messages'], right: [2, 3] })
        : ['There are no boards. `trk board import` reads one, and the mutation `createSpec` starts one.'],
  };
}
