import { DELIVERY_CHECKS } from './checks/delivery.js';
import { GRAPH_CHECKS } from './checks/graph.js';
import { READING_CHECKS } from './checks/reading.js';
import type { Source } from './item.js';

/** Most severe first. */
export const SEVERITIES = ['ERROR', 'WARNING', 'INFO'] as const;
export type Severity = (typeof SEVERITIES)[number];

export type CheckTable = Record<string, { severity: Severity; meaning: string }>;

export const CHECKS = { ...READING_CHECKS, ...GRAPH_CHECKS, ...DELIVERY_CHECKS };

export type Check = keyof typeof CHECKS;

export interface Finding {
  readonly check: string;
  readonly severity: Severity;
  readonly message: string;
  readonly fix: string | null;
  /** The key of the item concerned. */
  readonly key: string | null;
  readonly source: Source | null;
}

export function finding(
  check: Check,
  about: { readonly key?: string | null; readonly source: Source | null },
  message: string,
  fix: string,
): Finding {
  return {
    check,
    severity: CHECKS[check].severity,
    message,
    fix,
    key: about.key ?? null,
    source: about.source,
  };
}
