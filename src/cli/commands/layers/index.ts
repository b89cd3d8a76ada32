import type { Command } from 'commander';
import { baseline } from './baseline.js';
import { bench } from './bench.js';
import { conflicts } from './conflicts.js';
import { constraints } from './constraints.js';
import { context } from './context.js';
import { diff } from './diff.js';
import { history } from './history.js';
import { impact } from './impact.js';
import { ranking } from './ranking.js';
import { results } from './results.js';
import { roadmap } from './roadmap.js';
import { suspects } from './suspects.js';
import { triage } from './triage.js';

export const LAYER_COMMANDS: readonly ((program: Command) => void)[] = [
  ranking,
  constraints,
  roadmap,
  conflicts,
  triage,
  context,
  results,
  bench,
  suspects,
  impact,
  diff,
  history,
  baseline,
];
