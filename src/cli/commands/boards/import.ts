import type { Command } from 'commander';
import { resolve } from 'node:path';
import { ask, graphql, type Client } from '../../../client/client.js';
import { withClient } from '../../../client/connect.js';
import { remark } from '../../../client/progress.js';
import { knownProjects, slugFor } from '../../../client/projects.js';
import { type Report } from '../../../client/report.js';
import { workspaceAround } from '../../../client/session.js';
import { printable, style } from '../../../client/wording.js';
import { TrkError } from '../../../model/errors.js';
import { counted } from '../../../model/lists.js';
import { globalsOf, type GlobalOptions } from '../../arguments.js';
import { printReport } from '../../outcome.js';

const IMPORT = graphql(`
  mutation ImportBoard($project: String!, $events: String!) {
    importBoard(input: { project: $project, events: $events }) {
      revision
      changed
      eventsAdded
      tornLine
      board {
        id
        title
        lastEventId
        lanes {
          name
          cards {
            totalCount
          }
        }
        transcript {
          totalCount
        }
      }
    }
  }
`);

const CREATE = graphql(`
  mutation CreateBoardProject($project: String!) {
    createProject(input: { slug: $project }) {
      slug
    }
  }
`);

/** Where a board goes when no project is named, and the command runs in none. */
const FALLBACK_PROJECT = 'boards';

export function importBoard(parent: Command): void {
  parent
    .command('import <file>')
    .description('read a board from its events.jsonl, or with - from standard input')
    .action(async (file: string, _: object, command: Command) => {
      const options = globalsOf(command);
      const { readLog } = await import('./log-file.js');
      const events = await readLog(file === '-' ? file : resolve(options.dir ?? '.', file));
      const result = await withClient(options, async (client) =>
        importReport(client, options.project ?? (await projectFor(client, options)), events),
      );
      printReport(result, options.json);
    });
}

async function projectFor(client: Client, options: GlobalOptions): Promise<string> {
  const [workspace, projects] = await Promise.all([workspaceAround(options), knownProjects(client)]);
  if (workspace) return slugFor(workspace, projects);
  const [first, second] = projects;
  return options.url !== undefined && first && !second ? first.slug : FALLBACK_PROJECT;
}

async function importReport(client: Client, project: string, events: string): Promise<Report> {
  const send = () => ask(client, IMPORT, { project, events });
  // The log is checked before the project is looked for, so a bad one leaves no empty project behind.
  const { importBoard: imported } = await send().catch(async (error: unknown) => {
    if (!(error instanceof TrkError && error.code === 'NOT_FOUND')) throw error;
    await ask(client, CREATE, { project }).catch((refusal: unknown) => {
      if (!(refusal instanceof TrkError && refusal.code === 'ALREADY_EXISTS')) throw refusal;
    });
    return send();
  });
  const {
    board: { lanes, transcript, ...board },
    ...outcome
  } = imported;
  if (outcome.tornLine !== null)
    remark(`Warning: line ${outcome.tornLine}, the last, is cut short and was left out.`);
  const counts = lanes.map(({ name, cards }) => ({ name, cardCount: cards.totalCount }));
  const cardCount = counts.reduce((sum, lane) => sum + lane.cardCount, 0);
  const inLanes = counts.map((lane) => `${printable(lane.name)} ${lane.cardCount}`).join(', ');
  return {
    json: {
      project,
      ...outcome,
      board: { ...board, cardCount, lanes: counts, messageCount: transcript.totalCount },
    },
    text: () => [
      outcome.changed
        ? `Imported ${counted(outcome.eventsAdded, 'event')} into project ${style.strong(project)}.`
        : `Project ${style.strong(project)} has all of these events already.`,
      `${style.strong(printable(board.title))}  ${style.faint(board.id)}`,
      `${counted(cardCount, 'card')} (${inLanes}) and ${counted(transcript.totalCount, 'message')}.`,
    ],
  };
}
