import type { Command } from 'commander';
import { withClient } from '../../client/connect.js';
import { invalid } from '../../model/errors.js';
import { globalsOf } from '../arguments.js';

export function mcp(program: Command): void {
  program
    .command('mcp')
    .description('serve the graph to an agent, by the Model Context Protocol on standard input and output')
    .option('--write', 'let the agent move work along and run mutations')
    .action(async ({ write = false }: { write?: boolean }, command: Command) => {
      const options = globalsOf(command);
      if (options.json) throw invalid('`trk mcp` prints only its protocol, so it takes no --json.');
      const { serveOverStdio } = await import('../../mcp/stdio.js');
      await withClient(options, (client) => serveOverStdio(client, options, { write }));
    });
}
