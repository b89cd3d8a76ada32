import type { Source } from './item.js';

/** Most severe first. */
export const SEVERITIES = ['ERROR', 'WARNING', 'INFO'] as const;
export type Severity = (typeof SEVERITIES)[number];

export const CHECKS = {
  UNREADABLE_FILE: { severity: 'ERROR', meaning: 'A file could not be read, and keeps the items it had.' },
  DUPLICATE_KEY: { severity: 'ERROR', meaning: 'Two items claim one key.' },
  DANGLING_LINK: { severity: 'ERROR', meaning: 'A link or a run names an item that does not exist.' },
  LINK_CYCLE: { severity: 'ERROR', meaning: 'Items descend from, wait for or supersede each other.' },
  EVIDENCE_TAMPERED: { severity: 'ERROR', meaning: 'Evidence is missing or no longer matches its hash.' },
  INVALID_VALUE: { severity: 'WARNING', meaning: 'A value in a file cannot be used as written.' },
  INVALID_REFERENCE: { severity: 'WARNING', meaning: 'A reference is malformed, so it makes no link.' },
  UNKNOWN_STATUS: { severity: 'WARNING', meaning: 'A status maps to no phase, so it counts as open.' },
  UNCLOSED_BLOCK: { severity: 'WARNING', meaning: 'A code fence or comment hides the rest of its file.' },
  SUSPECT_LINK: { severity: 'WARNING', meaning: 'The upstream end of a link has changed its meaning.' },
  UNRECORDED_EVIDENCE: { severity: 'WARNING', meaning: 'Evidence has no recorded hash, so proves nothing.' },
  ORPHAN_CODE: { severity: 'WARNING', meaning: 'A code file has no link to a ticket.' },
  UNIMPLEMENTED_REQUIREMENT: { severity: 'WARNING', meaning: 'Nothing cites or refines a requirement.' },
  TICKET_CLOSED_WITHOUT_PROOF: {
    severity: 'WARNING',
    meaning: 'A done ticket has neither code and a test, nor intact evidence.',
  },
  ASSUMED_ENCODING: { severity: 'INFO', meaning: 'A file is not Unicode, and was read as Windows-1252.' },
  UNREAD_PATH: { severity: 'INFO', meaning: 'Something among the planning files is in no known format.' },
} as const satisfies Record<string, { severity: Severity; meaning: string }>;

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

/** The findings that reading one file gave. They are stored; all others are worked out from the graph. */
export interface FileFindings {
  readonly path: string;
  readonly findings: readonly Finding[];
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
