import type { CheckTable } from '../finding.js';

/** What the doctor and the lifecycle gates can find. */
export const DELIVERY_CHECKS = {} as const satisfies CheckTable;
