import type { CheckTable } from '../finding.js';

/** What auditing the graph can find. */
export const GRAPH_CHECKS = {
  DUPLICATE_KEY: { severity: 'ERROR', meaning: 'Two items claim one key.' },
  DANGLING_LINK: { severity: 'ERROR', meaning: 'A link or a run names an item that does not exist.' },
  LINK_CYCLE: { severity: 'ERROR', meaning: 'Items descend from, wait for or supersede each other.' },
  REVERSED_LINK: { severity: 'WARNING', meaning: 'A link is the wrong way round.' },
  UNREAD_FIELD: { severity: 'INFO', meaning: 'A field set through the API is nearly one that trk reads.' },
  EVIDENCE_TAMPERED: { severity: 'ERROR', meaning: 'Evidence is missing or no longer matches its hash.' },
  SUSPECT_LINK: { severity: 'WARNING', meaning: 'The upstream end of a link has changed its meaning.' },
  UNRECORDED_EVIDENCE: { severity: 'WARNING', meaning: 'Evidence has no recorded hash, so proves nothing.' },
  MISSING_FILE: { severity: 'WARNING', meaning: 'A done task names a source file that never existed.' },
  MISSING_SYMBOL: {
    severity: 'WARNING',
    meaning: 'A link names a function or test case that its file lacks.',
  },
  UNWANTED_COVERAGE: {
    severity: 'WARNING',
    meaning: 'A tag or item covers one that does not need its type.',
  },
  REFERENCE_NOT_FOUND: { severity: 'WARNING', meaning: 'No source file has the keyword that an item names.' },
  ORPHAN_CODE: { severity: 'WARNING', meaning: 'A code file has no link to a ticket.' },
  UNIMPLEMENTED_REQUIREMENT: { severity: 'WARNING', meaning: 'Nothing cites or refines a requirement.' },
  TICKET_CLOSED_WITHOUT_PROOF: {
    severity: 'WARNING',
    meaning: 'A done ticket has neither code and a test, nor intact evidence.',
  },
  UNRECORDED_LINKS: {
    severity: 'INFO',
    meaning: 'Some links are not in trk.lock, so a new database cannot suspect them.',
  },
  MISSING_FACTOR: {
    severity: 'WARNING',
    meaning: 'A market or use case lacks a figure that expected value needs.',
  },
  PRINCIPLE_BREACH: { severity: 'ERROR', meaning: "A file breaks one of a principle's rules." },
  PRINCIPLE_CHANGED: { severity: 'WARNING', meaning: 'A principle changed with no recorded reason.' },
  DECISION_EDITED: { severity: 'WARNING', meaning: "An accepted ADR's text changed." },
  CLAIM_CONFLICT: {
    severity: 'WARNING',
    meaning: 'A claim is contradicted by one of equal or higher authority.',
  },
  DONE_BUT_FAILING: { severity: 'ERROR', meaning: "A done ticket's test last failed." },
  RESTS_ON_OLD_DECISION: {
    severity: 'WARNING',
    meaning: 'Live work rests on an ADR that is no longer in force.',
  },
  STALE_RUN: { severity: 'WARNING', meaning: "A benchmark's latest run is older than its definition." },
} as const satisfies CheckTable;
