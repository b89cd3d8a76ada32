import type { Command } from 'commander';
import { exportCommand } from './export.js';
import { importCommand } from './import.js';

export const EXCHANGE_COMMANDS: readonly ((program: Command) => void)[] = [importCommand, exportCommand];
