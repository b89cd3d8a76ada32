import type { Command } from 'commander';
import { ask, graphql } from '../../../client/client.js';
import { revisionAt } from '../../../client/revisions.js';
import { counted } from '../../../model/lists.js';
import { editCommand, report } from '../../run.js';

const PRUNE = graphql(`
  mutation Prune($project: String!, $before: Int!) {
    pruneHistory(project: $project, before: $before) { earliestRevision rowsRemoved }
  }
`);

export function prune(program: Command): void {
  editCommand(program, 'prune', 'remove old history, for good')
    .requiredOption('--before <when>', 'the oldest revision, time or baseline to keep')
    .action(({ before }: { before: string }, command: Command) =>
      report(command, async ({ client, project, workspace }) => {
        const { pruneHistory: result } = await ask(client, PRUNE, {
          project,
          before: await revisionAt(client, project, before, workspace?.root),
        });
        return {
          json: result,
          text: () => [
            `History starts at revision ${result.earliestRevision}. ${counted(result.rowsRemoved, 'row')} went.`,
          ],
        };
      }),
    );
}
