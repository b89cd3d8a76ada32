// How a command gets its session, and prints its report.
import type { Command } from 'commander';
import { withClient } from '../client/connect.js';
import type { Report } from '../client/report.js';
import { openSession, readyToChange, workspaceAround, type Session } from '../client/session.js';
import { globalsOf } from './arguments.js';
import { printReport } from './outcome.js';

/** Adds a command that reads one project. */
export function reportCommand(parent: Command, usage: string, description: string): Command {
  return parent
    .command(usage)
    .description(description)
    .option('--at <when>', 'answer for an earlier revision, a time or a baseline')
    .option('--no-sync', 'answer from what is stored, without reading the files first');
}

/** Runs a command on its project and prints the result, which in JSON starts with the project and revision. */
export async function report(command: Command, work: (session: Session) => Promise<Report>): Promise<void> {
  const result = await withSession(command, async (session) => {
    const made = await work(session);
    return { ...made, json: { project: session.project, revision: session.revision, ...made.json } };
  });
  printReport(result, globalsOf(command).json);
}

export async function withSession<T>(command: Command, work: (session: Session) => Promise<T>): Promise<T> {
  const options = globalsOf(command);
  const workspace = await workspaceAround(options);
  return withClient(options, async (client) => work(await openSession(client, options, workspace)));
}

/** Like `report`, for a command that may write files. */
export function change(command: Command, work: (session: Session) => Promise<Report>): Promise<void> {
  return report(command, async (session) => work(await readyToChange(session)));
}

/** Adds a command that changes one project, after syncing it as a report does. */
export function editCommand(parent: Command, usage: string, description: string): Command {
  return parent.command(usage).description(description).option('--no-sync', 'do not read the files first');
}
