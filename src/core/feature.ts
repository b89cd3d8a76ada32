import type { CheckTable } from '../model/finding.js';
import type { Audit } from './auditor.js';
import type { EditGuard } from './editing/draft.js';

/** What a feature adds to the core. The list of them is in features/index.ts. */
export interface Feature {
  readonly checks?: CheckTable;
  readonly audits?: readonly Audit[];
  readonly guard?: EditGuard;
}
