import { Command, CommanderError } from 'commander';
import { VERSION } from '../model/version.js';
import { COMMANDS } from './commands/index.js';
import { defaultCommand } from './default-command.js';
import { arrangeHelp } from './help.js';
import { EXIT, reportFailure } from './outcome.js';
import { tuneForCommand } from './tuning.js';

export function createProgram(): Command {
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
    .exitOverride();
  for (const register of COMMANDS) register(program);
  arrangeHelp(program);
  return program;
}

/** Runs one command line. It prints its result or its failure, and sets `process.exitCode`. */
export async function runCommandLine(args: readonly string[]): Promise<void> {
  const program = createProgram();
  tuneForCommand();
  try {
    await program.parseAsync([...args, ...(await defaultCommand(program, args))], { from: 'user' });
  } catch (error) {
    const printedHelp = error instanceof CommanderError && /^commander\.(help|version)/.test(error.code);
    if (!printedHelp) reportFailure(error, args.includes('--json'));
    process.exitCode = printedHelp && error.exitCode === 0 ? EXIT.passed : EXIT.error;
  }
}
