import type { Feature } from '../../core/feature.js';
import { DELIVERY_CHECKS } from './checks.js';
import { doctorSteps } from './keel/doctor.js';
import { guardStatus, skippedGateSteps } from './skipped-gates.js';

export const delivery: Feature = {
  checks: DELIVERY_CHECKS,
  audits: [
    { checks: Object.keys(DELIVERY_CHECKS), steps: doctorSteps },
    { checks: ['GATE_SKIPPED'], steps: skippedGateSteps },
  ],
  guard: { onUpdate: guardStatus },
};
