import type { Audit } from '../analysis/audit.js';

export const DOCTOR_AUDITS: readonly Audit[] = [];
