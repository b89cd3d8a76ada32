import type { CheckTable } from '../finding.js';

/** What reading a file can find. */
export const READING_CHECKS = {
  UNREADABLE_FILE: { severity: 'ERROR', meaning: 'A file could not be read, and keeps the items it had.' },
  INVALID_VALUE: { severity: 'WARNING', meaning: 'A value in a file cannot be used as written.' },
  INVALID_REFERENCE: { severity: 'WARNING', meaning: 'A reference is malformed, so it makes no link.' },
  UNKNOWN_STATUS: { severity: 'WARNING', meaning: 'A status maps to no phase, so it counts as open.' },
  UNCLOSED_BLOCK: { severity: 'WARNING', meaning: 'A code fence or comment hides the rest of its file.' },
  MERGE_CONFLICT: {
    severity: 'WARNING',
    meaning: 'A source file with links has a conflict, and both sides were read.',
  },
  UNFOLLOWED_REFERENCE: { severity: 'INFO', meaning: 'A reference is of a sort that makes no link.' },
  ASSUMED_ENCODING: { severity: 'INFO', meaning: 'A file is not Unicode, so its encoding was detected.' },
  UNCERTAIN_ENCODING: { severity: 'WARNING', meaning: 'A file is not Unicode, and may have been misread.' },
  INCOMPLETE_HISTORY: {
    severity: 'INFO',
    meaning: 'A clone lacks some history, so some commits link nothing.',
  },
  LINK_KEPT: { severity: 'INFO', meaning: 'An import left a link in place that it did not make.' },
  UNREAD_ITEM: {
    severity: 'WARNING',
    meaning: 'What looks like a task or a requirement was not read as one.',
  },
  UNSUPPORTED_TOOL: {
    severity: 'WARNING',
    meaning: 'A folder belongs to a planning tool that has no reader.',
  },
  WRAPPED_IN_FENCE: {
    severity: 'INFO',
    meaning: 'A file lies wholly in a code fence, and was read without it.',
  },
  UNREAD_PATH: { severity: 'INFO', meaning: 'Something among the planning files is in no known format.' },
} as const satisfies CheckTable;
