import type { Feature } from '../../core/feature.js';
import { asSteps } from '../../model/scheduler.js';
import { conform } from './conform.js';
import { TYPE_CHECKS, typeFindings } from './findings.js';

export const collections: Feature = {
  checks: TYPE_CHECKS,
  audits: [{ checks: Object.keys(TYPE_CHECKS), steps: asSteps(typeFindings) }],
  guard: { beforeCommit: conform },
};
