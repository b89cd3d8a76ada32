#!/usr/bin/env node
import { Command, CommanderError } from 'commander';
import { systemCodeOf } from '../model/errors.js';
import { VERSION } from '../model/version.js';
import { COMMANDS } from './commands/index.js';
import { defaultCommand } from './default-command.js';
import { arrangeHelp } from './help.js';
import { EXIT, reportFailure } from './outcome.js';
import { loadWidths } from './terminal.js';

const program = new Command('trk')
  .description('Trace, coverage and readiness for a repository that is built from specs.')
  .version(VERSION)
  .option('-p, --project <slug>', "the project (default: this repository's)")
  .option('-C, --dir <folder>', 'run as if started in this folder')
  .option('--url <url>', 'use a running server, not the local database (default: TRK_URL)')
  .option('--branch <name>', "a shared project's branch (default: TRK_BRANCH, or the checkout's)")
  .option('--source <name>', 'this repository, in a project that has several (default: TRK_SOURCE)')
  .option('--json', 'print JSON')
  .addHelpText('after', '\nExit status: 0 passed, 1 a gate failed, 2 error.')
  .configureHelp({ showGlobalOptions: true })
  .configureOutput({ outputError: () => undefined })
  .hook('preAction', loadWidths)
  .exitOverride();
for (const register of COMMANDS) register(program);
arrangeHelp(program);

// `trk audit | head` closes the pipe early. That is no fault, and must not hide a gate's verdict.
process.stdout.on('error', (error) => {
  if (systemCodeOf(error) !== 'EPIPE') throw error;
});

try {
  await program.parseAsync([...process.argv, ...(await defaultCommand(program, process.argv.slice(2)))]);
} catch (error) {
  const printedHelp = error instanceof CommanderError && /^commander\.(help|version)/.test(error.code);
  if (!printedHelp) reportFailure(error, process.argv.includes('--json'));
  process.exitCode = printedHelp && error.exitCode === 0 ? EXIT.passed : EXIT.error;
}
