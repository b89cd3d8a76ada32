import { invalid, TrkError } from '../../../model/errors.js';
import { listed } from '../../../model/lists.js';
import { graphql } from '../../../client/client.js';
import type { Session } from '../../../client/session.js';

const CHOICE = graphql(`
  query BoardChoice($project: String!, $at: Int, $named: ID!) {
    project(slug: $project, at: $at) {
      board(id: $named) {
        id
      }
      boards(first: 1000) {
        nodes {
          id
          title
        }
      }
    }
  }
`);

/** The id of the board that was named, or else of the project's only one. */
export async function chooseBoard({ query, project }: Session, named: string | undefined): Promise<string> {
  const { board, boards } = await query(CHOICE, { named: named ?? '' });
  const [first, second] = boards.nodes;
  if (board) return board.id;
  if (!first) throw new TrkError('NOT_FOUND', `Project "${project}" has no boards.`);
  if (named === undefined && !second) return first.id;
  const choices = listed(boards.nodes.map(({ id, title }) => `${id} (${title})`));
  if (named === undefined) throw invalid(`Name a board by its id or title: ${choices}.`);
  throw new TrkError('NOT_FOUND', `Project "${project}" has no board "${named}". It has ${choices}.`);
}

/** A session stays at one revision, so a board that it has chosen is there. */
export function boardIn<Board>(project: { readonly board: Board | null }): Board {
  return project.board as Board;
}
