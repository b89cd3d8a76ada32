import type { Command } from 'commander';
import { backup } from './backup.js';
import { prune } from './prune.js';
import { token } from './token.js';

export const SHARING_COMMANDS: readonly ((program: Command) => void)[] = [token, backup, prune];
