// The one place where features meet the core, which names none of them.
import { CORE_AUDITS } from '../core/analysis/audit.js';
import { createAuditor } from '../core/auditor.js';
import type { EditGuard } from '../core/editing/draft.js';
import type { Feature } from '../core/feature.js';
import { type CheckTable } from '../model/finding.js';
import { READER_CHECKS } from '../readers/checks.js';
import { boards } from './boards/feature.js';
import { collections } from './collections/feature.js';
import { delivery } from './delivery/feature.js';

const FEATURES: readonly Feature[] = [collections, boards, delivery];

export const EDIT_GUARDS: readonly EditGuard[] = FEATURES.flatMap(({ guard }) => guard ?? []);

export const auditor = createAuditor(
  FEATURES.reduce<CheckTable>((all, { checks }) => ({ ...all, ...checks }), READER_CHECKS),
  [...CORE_AUDITS, ...FEATURES.flatMap(({ audits = [] }) => audits)],
);
