import type { Command } from 'commander';

export const EXCHANGE_COMMANDS: readonly ((program: Command) => void)[] = [];
