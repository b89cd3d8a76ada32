import type { Command } from 'commander';

export const BOARD_COMMANDS: readonly ((program: Command) => void)[] = [];
