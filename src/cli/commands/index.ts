import type { Command } from 'commander';
import { BOARD_COMMANDS } from './boards/index.js';
import { check } from './check/command.js';
import { DELIVERY_COMMANDS } from './delivery/index.js';
import { baseline } from './history/baseline.js';
import { branch } from './history/branch.js';
import { diff } from './history/diff.js';
import { history } from './history/history.js';
import { exportCommand } from './import-export/export.js';
import { importCommand } from './import-export/import.js';
import { mcp } from './mcp.js';
import { conflicts } from './planning/conflicts.js';
import { constraints } from './planning/constraints.js';
import { context } from './planning/context.js';
import { ranking } from './planning/ranking.js';
import { roadmap } from './planning/roadmap.js';
import { triage } from './planning/triage.js';
import { query } from './query.js';
import { backup } from './server/backup.js';
import { db } from './server/db.js';
import { projects } from './server/projects.js';
import { prune } from './server/prune.js';
import { serve } from './server/serve.js';
import { token } from './server/token.js';
import { audit } from './status/audit.js';
import { bench } from './status/bench.js';
import { coverage } from './status/coverage.js';
import { overview } from './status/overview.js';
import { ready } from './status/ready.js';
import { results } from './status/results.js';
import { useCases } from './status/use-cases.js';
import { link } from './suggest/link.js';
import { suggest } from './suggest/suggest.js';
import { why } from './suggest/why.js';
import { sync } from './sync.js';
import { impact } from './trace/impact.js';
import { search } from './trace/search.js';
import { show } from './trace/show.js';
import { suspects } from './trace/suspects.js';
import { trace } from './trace/trace.js';
import { upgrade } from './upgrade.js';

/** Each adds one or more commands. Their order in `trk --help` is set in cli/help.ts. */
export const COMMANDS: readonly ((program: Command) => void)[] = [
  audit,
  bench,
  check,
  coverage,
  results,
  ready,
  overview,
  useCases,
  suggest,
  link,
  why,
  impact,
  search,
  show,
  suspects,
  trace,
  baseline,
  branch,
  diff,
  history,
  conflicts,
  constraints,
  context,
  ranking,
  roadmap,
  triage,
  exportCommand,
  importCommand,
  backup,
  db,
  projects,
  prune,
  serve,
  token,
  mcp,
  query,
  sync,
  upgrade,
  ...DELIVERY_COMMANDS,
  ...BOARD_COMMANDS,
];
