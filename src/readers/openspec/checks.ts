import type { CheckTable } from '../../model/finding.js';

/** How OpenSpec's changes and specs drift apart. */
export const OPENSPEC_CHECKS = {
  ARCHIVED_UNFINISHED: { severity: 'WARNING', meaning: 'A change was archived with open tasks.' },
  UNMATCHED_DELTA: {
    severity: 'WARNING',
    meaning: 'An open change modifies or removes a requirement that is not there.',
  },
  COLLIDING_CHANGES: { severity: 'WARNING', meaning: 'Two open changes rewrite one requirement.' },
  SCENARIO_LOST: {
    severity: 'WARNING',
    meaning: 'A scenario of an archived change is no longer in the spec.',
  },
} as const satisfies CheckTable;
