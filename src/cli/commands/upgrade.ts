import type { Command } from 'commander';
import { existsSync, realpathSync } from 'node:fs';
import { printable } from '../../client/wording.js';
import { invalid } from '../../model/errors.js';
import type { Installed } from '../../workspace/kb/install.js';
import { globalsOf } from '../arguments.js';
import { printReport } from '../outcome.js';

export function upgrade(program: Command): void {
  program
    .command('upgrade')
    .description("renew the knowledge base's framework and its copies, keeping whatever was edited")
    .action(async (_: object, command: Command) => {
      const { dir = '.', json } = globalsOf(command);
      if (!existsSync(dir)) throw invalid(`${dir} does not exist.`);
      const { installationAround, upgradeKnowledgeBase } = await import('../../workspace/kb/install.js');
      const root = realpathSync(installationAround(dir));
      const done = upgradeKnowledgeBase(root);
      const changes = done.paths.length + done.replaced.length + done.removed.length + done.linked.length;
      const text = [...installedLines(done), ...(changes === 0 ? ['The framework is up to date.'] : [])];
      printReport({ json: { directory: root, ...done }, text: () => text }, json);
    });
}

export function installedLines({ paths, replaced, removed, kept, linked, skipped }: Installed): string[] {
  return [
    ...paths.map((path) => `wrote ${path}`),
    ...replaced.map((path) => `replaced ${path}`),
    ...removed.map((path) => `removed ${path}`),
    ...linked.map((path) => `linked ${path}`),
    ...kept.map(({ path, copy }) => `kept your edited ${path} as ${copy}`),
    ...skipped.map(({ path, reason }) => `skipped ${path}: ${reason}`),
  ].map((line) => `  ${printable(line)}`);
}
