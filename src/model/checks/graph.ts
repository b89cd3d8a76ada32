import type { CheckTable } from '../finding.js';

/** What auditing the graph can find. */
export const GRAPH_CHECKS = {
  DUPLICATE_KEY: { severity: 'ERROR', meaning: 'Two items claim one key.' },
  DANGLING_LINK: { severity: 'ERROR', meaning: 'A link or a run names an item that does not exist.' },
  LINK_CYCLE: { severity: 'ERROR', meaning: 'Items descend from, wait for or supersede each other.' },
  EVIDENCE_TAMPERED: { severity: 'ERROR', meaning: 'Evidence is missing or no longer matches its hash.' },
  SUSPECT_LINK: { severity: 'WARNING', meaning: 'The upstream end of a link has changed its meaning.' },
  UNRECORDED_EVIDENCE: { severity: 'WARNING', meaning: 'Evidence has no recorded hash, so proves nothing.' },
  ORPHAN_CODE: { severity: 'WARNING', meaning: 'A code file has no link to a ticket.' },
  UNIMPLEMENTED_REQUIREMENT: { severity: 'WARNING', meaning: 'Nothing cites or refines a requirement.' },
  TICKET_CLOSED_WITHOUT_PROOF: {
    severity: 'WARNING',
    meaning: 'A done ticket has neither code and a test, nor intact evidence.',
  },
} as const satisfies CheckTable;
