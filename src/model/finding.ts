import { GRAPH_CHECKS } from './checks/graph.js';
import { READING_CHECKS } from './checks/reading.js';
import type { Source } from './item.js';

/** Most severe first. */
export const SEVERITIES = ['ERROR', 'WARNING', 'INFO'] as const;
export type Severity = (typeof SEVERITIES)[number];

export type CheckTable = Record<string, { severity: Severity; meaning: string }>;

/** The checks of the core and of all readers. A feature has a table of its own. */
export const CHECKS = { ...READING_CHECKS, ...GRAPH_CHECKS };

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

type Subject = { readonly key?: string | null; readonly source: Source | null };

/** Gives the function that makes findings of a table's checks. */
export function findingMaker<Table extends CheckTable>(
  checks: Table,
): (check: keyof Table & string, about: Subject, message: string, fix: string) => Finding {
  return (check, { key = null, source }, message, fix) => {
    const { severity } = checks[check] as CheckTable[string];
    return { check, severity, message, fix, key, source };
  };
}

export const finding = findingMaker(CHECKS);

/** One line that stands for a finding. A finding that has merely moved to another line is the same finding. */
export function findingIdentity({ check, key, message }: Pick<Finding, 'check' | 'key' | 'message'>): string {
  return [check, key ?? '', message.replace(/:\d+\b/g, '')]
    .map((part) => part.replace(/\s+/g, ' '))
    .join('\t');
}
