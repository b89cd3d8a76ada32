import type { Command } from 'commander';
import { config } from './config.js';
import { doctor } from './doctor.js';
import { flow } from './flow.js';
import { init } from './init.js';
import { knowledge } from './knowledge.js';
import { lifecycles } from './lifecycles.js';
import { next } from './next.js';
import { play } from './play.js';
import { throughput } from './throughput.js';
import { verify } from './verify.js';

export const DELIVERY_COMMANDS: readonly ((program: Command) => void)[] = [
  init,
  next,
  flow,
  throughput,
  lifecycles,
  verify,
  doctor,
  knowledge,
  play,
  config,
];
