import type { Command } from 'commander';
import { graphql } from '../../../client/client.js';
import { type Report } from '../../../client/report.js';
import { printable } from '../../../client/wording.js';
import { repositoryAround } from '../../../client/write.js';
import type { Assessed, Signal } from '../../../features/delivery/keel/techniques.js';
import type { Settings } from '../../../workspace/keel-settings.js';
import { globalsOf, oneOf } from '../../arguments.js';
import { printReport } from '../../outcome.js';
import { report } from '../../run.js';
import { table } from '../../terminal.js';

const METHODS = graphql(`
  query Methods($project: String!, $at: Int, $after: String) {
    project(slug: $project, at: $at) {
      items(filter: { kinds: ["criterion"] }, first: 1000, after: $after) {
        pageInfo { hasNextPage endCursor }
        nodes { ... on Criterion { verify } }
      }
    }
  }
`);

interface Inventory {
  readonly settings: Settings;
  readonly signals: readonly Signal[];
  readonly techniques: readonly Assessed[];
}

/** Detection reads this machine's files, so it is not the server's to do. It works with no planning files too. */
async function withInventory(command: Command, make: (inventory: Inventory) => Report): Promise<void> {
  const { root, workspace } = await repositoryAround(globalsOf(command));
  const [{ readSettings, signalsAt }, { assess }] = await Promise.all([
    import('../../../workspace/keel-settings.js'),
    import('../../../features/delivery/keel/techniques.js'),
  ]);
  const [settings, signals] = [readSettings(root), signalsAt(root)];
  const reportWith = (methods: string[]): Report =>
    make({ settings, signals, techniques: assess(settings, signals, methods) });
  if (!workspace) return printReport(reportWith([]), globalsOf(command).json);
  return report(command, async ({ all }) => {
    const criteria = await all(METHODS, {}, ({ items }) => items);
    return reportWith(criteria.flatMap((criterion) => ('verify' in criterion && criterion.verify) || []));
  });
}

function techniqueLines(techniques: readonly Assessed[]): string[] {
  const rows = techniques.map(({ id, score, command, active, disabled }) => [
    printable(id),
    active ? 'active' : disabled ? 'disabled' : 'not detected',
    String(score),
    command === null ? '(none is set)' : printable(command),
  ]);
  return table(rows, { headers: ['Technique', 'State', 'Score', 'Command'], right: [2] });
}

export function addTechniques(verify: Command): void {
  verify
    .command('detect')
    .description('the signs of each stack in this repository, and the techniques that they suggest')
    .action((_: object, command: Command) =>
      withInventory(command, ({ signals, techniques }) => ({
        json: { signals, techniques },
        text: () => [
          ...(signals.length > 0
            ? table(
                signals.map(({ found, stack, weight }) => [found, stack, `+${weight}%`]),
                { headers: ['Found', 'Stack', 'Confidence'] },
              )
            : ['No sign of a known stack.']),
          '',
          ...techniqueLines(techniques),
        ],
      })),
    );
  verify
    .command('recommend')
    .description('the active techniques that fit best; nothing is run')
    .action((_: object, command: Command) =>
      withInventory(command, (inventory) => {
        const techniques = inventory.techniques.filter(({ recommended }) => recommended);
        return {
          json: { techniques },
          text: () =>
            techniques.length > 0 ? techniqueLines(techniques) : ['No technique fits. Add one in keel.toml.'],
        };
      }),
    );
}

export function config(program: Command): void {
  const parent = program.command('config').description('the settings in keel.toml');
  parent
    .command('show')
    .description('the settings in force, and every technique')
    .action((_: object, command: Command) =>
      withInventory(command, ({ settings: { mode, directory = null, timeout = null }, techniques }) => ({
        json: { mode, directory, timeout, techniques },
        text: () => [
          ...table([
            ['Scoring mode', mode.toLowerCase()],
            ['Proofs run in', printable(directory ?? "the board's folder for a Keel story, else the root")],
            ['Time limit', timeout === null ? '30 s, and 60 s for vhs' : `${timeout} s`],
          ]),
          '',
          ...techniqueLines(techniques),
        ],
      })),
    );
  parent
    .command('mode')
    .description('set how bearings are scored')
    .argument('<name>', 'constrained, growth or product', oneOf(['constrained', 'growth', 'product']))
    .action(async (mode: string, _: object, command: Command) => {
      const { root } = await repositoryAround(globalsOf(command));
      const [{ withMode }, { writeFiles }] = await Promise.all([
        import('../../../workspace/keel-settings.js'),
        import('../../../workspace/write-files.js'),
      ]);
      writeFiles(root, [withMode(root, mode)]);
      printReport(
        { json: { mode: mode.toUpperCase() }, text: () => [`Bearings are now scored in ${mode} mode.`] },
        globalsOf(command).json,
      );
    });
}
