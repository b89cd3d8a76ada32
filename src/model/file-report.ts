import type { Finding } from './finding.js';

/** That a link was sound when its upstream item had a given meaning. */
export interface Confirmation {
  readonly from: string;
  readonly type: string;
  readonly to: string;
  readonly meaning: string;
}

/** What a file says besides its items, links and runs. */
export interface FileReport {
  readonly path: string;
  /** Those that reading it gave. All other findings are worked out from the graph. */
  readonly findings: readonly Finding[];
  readonly confirmations: readonly Confirmation[];
}
