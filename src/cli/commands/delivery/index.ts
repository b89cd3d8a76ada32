import type { Command } from 'commander';

export const DELIVERY_COMMANDS: readonly ((program: Command) => void)[] = [];
