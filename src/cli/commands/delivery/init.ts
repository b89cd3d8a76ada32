import type { Command } from 'commander';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { pathLines, printable, style } from '../../../client/wording.js';
import { repositoryAround } from '../../../client/write.js';
import { TrkError } from '../../../model/errors.js';
import type { Workspace } from '../../../workspace/workspace.js';
import { globalsOf } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { installedLines } from '../upgrade.js';

interface Options {
  readonly keel?: boolean;
  readonly kb?: boolean;
}

export function init(program: Command): void {
  program
    .command('init')
    .description('start planning in this repository; no file is replaced')
    .option('--keel', "start a Keel board, not trk's own layout")
    .option('--kb', 'add a knowledge base, with types, a writing guide and skills for agents')
    .action(async ({ keel, kb }: Options, command: Command) => {
      const { root, workspace } = await repositoryAround(globalsOf(command));
      if (keel && workspace?.formats.includes('a Keel board'))
        throw new TrkError('ALREADY_EXISTS', `${root} has a Keel board already.`);
      // The knowledge base goes first, since it is the one that may refuse.
      const installed = kb
        ? (await import('../../../workspace/kb/install.js')).startKnowledgeBase(root)
        : undefined;
      const { board, paths, advice } = keel
        ? await startBoard(root, workspace)
        : kb && workspace
          ? { paths: [] }
          : await startLayout(root);
      const lines = [...pathLines(paths), ...(installed ? installedLines(installed) : [])];
      printReport(
        {
          json: { directory: root, board, ...installed, paths: [...paths, ...(installed?.paths ?? [])] },
          text: () =>
            lines.length === 0
              ? [`Nothing is missing in ${printable(root)}.`]
              : [
                  `In ${style.strong(printable(root))}:`,
                  ...lines,
                  '',
                  ...(advice === undefined ? [] : [advice]),
                  ...(kb ? ['Notes go in kb/notes, as kb/instructions/WRITING.md describes.'] : []),
                ],
        },
        globalsOf(command).json,
      );
    });
}

interface Started {
  readonly board?: string;
  readonly paths: readonly string[];
  readonly advice?: string;
}

async function startLayout(root: string): Promise<Started> {
  const { startProject } = await import('../../../workspace/new-project.js');
  return {
    paths: startProject(root),
    advice: 'Copy a template.md to write a first spec, then run `trk coverage`.',
  };
}

async function startBoard(root: string, workspace: Workspace | undefined): Promise<Started> {
  const [{ boardFiles, SETTINGS }, { writeFiles }] = await Promise.all([
    import('../../../features/delivery/files/scaffolds.js'),
    import('../../../workspace/write-files.js'),
  ]);
  const board = workspace?.config.paths.keel[0] ?? '.keel';
  const writes = [...boardFiles(board), SETTINGS].filter(({ path }) => !existsSync(join(root, path)));
  writeFiles(root, writes);
  const advice =
    'Started a Keel board. Work begins with `trk bearing new <title>` or `trk epic new <title>`.';
  return { board, paths: writes.map(({ path }) => path), advice };
}
