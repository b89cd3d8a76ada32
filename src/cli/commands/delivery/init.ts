import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { invalid, TrkError } from '../../../model/errors.js';
import { globalsOf } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { pathLines, repositoryAround } from './changing.js';

export function init(program: Command): void {
  program
    .command('init')
    .description('start planning in this repository')
    .option('--keel', 'start a Keel board')
    .action(async ({ keel }: { keel?: boolean }, command: Command) => {
      if (!keel) throw invalid('Say what to start: `trk init --keel`.');
      await initKeel(command);
    });
}

async function initKeel(command: Command): Promise<void> {
  const { root, workspace } = await repositoryAround(command);
  const [{ boardFiles, SETTINGS }, { writeFiles }] = await Promise.all([
    import('../../../workspace/scaffolds.js'),
    import('../../../workspace/write-files.js'),
  ]);
  const board = workspace?.config.paths.keel[0] ?? '.keel';
  if (workspace?.formats.includes('a Keel board'))
    throw new TrkError('ALREADY_EXISTS', `${root} has a Keel board already.`);
  const writes = [...boardFiles(board), SETTINGS].filter(({ path }) => !existsSync(join(root, path)));
  writeFiles(root, writes);
  const paths = writes.map(({ path }) => path);
  printReport(
    {
      json: { board, paths },
      text: () => [
        'Started a Keel board. Work begins with `trk bearing new <title>` or `trk epic new <title>`.',
        ...pathLines(paths),
      ],
    },
    globalsOf(command).json,
  );
}
