import type { Command } from 'commander';
import { existsSync, realpathSync } from 'node:fs';
import { relative, resolve, sep } from 'node:path';
import type { Session } from '../../../client/session.js';
import { globalsOf } from '../../arguments.js';

/** A path as the graph spells it. It may be given from the folder that the command runs in, or from the root. */
export function pathInRepository(command: Command, { workspace }: Session, written: string): string {
  const path = written.replace(/^(code|test):/, '');
  const here = resolve(realpathSync(globalsOf(command).dir ?? '.'), path);
  return workspace && existsSync(here)
    ? relative(workspace.root, here).replaceAll(sep, '/').normalize('NFC')
    : path;
}
