import type { Command } from 'commander';
import { exportBoard } from './export.js';
import { importBoard } from './import.js';
import { list } from './list.js';
import { promote } from './promote.js';
import { show } from './show.js';

function board(program: Command): void {
  const parent = program.command('board').description('read, import, export and promote spec boards');
  for (const register of [list, show, importBoard, exportBoard, promote]) register(parent);
}

export const BOARD_COMMANDS: readonly ((program: Command) => void)[] = [board];
