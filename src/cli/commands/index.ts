import type { Command } from 'commander';
import { audit } from './audit.js';
import { coverage } from './coverage.js';
import { db } from './db.js';
import { DELIVERY_COMMANDS } from './delivery/index.js';
import { BOARD_COMMANDS } from './boards/index.js';
import { EXCHANGE_COMMANDS } from './exchange/index.js';
import { LAYER_COMMANDS } from './layers/index.js';
import { mcp } from './mcp.js';
import { query } from './query.js';
import { search } from './search.js';
import { serve } from './serve.js';
import { SHARING_COMMANDS } from './sharing/index.js';
import { show } from './show.js';
import { sync } from './sync.js';
import { trace } from './trace.js';
import { upgrade } from './upgrade.js';
import { useCases } from './use-cases.js';

/** In the order of `trk --help`. */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  serve,
  sync,
  coverage,
  audit,
  useCases,
  trace,
  show,
  search,
  ...LAYER_COMMANDS,
  ...DELIVERY_COMMANDS,
  ...BOARD_COMMANDS,
  ...EXCHANGE_COMMANDS,
  upgrade,
  mcp,
  query,
  ...SHARING_COMMANDS,
  db,
];
