import type { CheckTable } from '../../model/finding.js';

/** What can be wrong with the form of one Keel file. Checks that span files are the delivery feature's. */
export const KEEL_FORM_CHECKS = {
  INVALID_FRONT_MATTER: {
    severity: 'ERROR',
    meaning: 'A required key is missing, or has a value that Keel lacks.',
  },
  ID_MISMATCH: { severity: 'ERROR', meaning: 'An id disagrees with the path of its file.' },
  MALFORMED_ID: { severity: 'WARNING', meaning: "A bearing's id is not nine letters and digits." },
  TITLE_CASE: { severity: 'WARNING', meaning: 'A title is not in title case.' },
  INVALID_DATE: { severity: 'ERROR', meaning: 'A timestamp is malformed, missing or out of order.' },
  DATE_NAMING: { severity: 'WARNING', meaning: 'A key holds a date, but does not end in _at.' },
  DEPRECATED_FIELD: {
    severity: 'ERROR',
    meaning: 'A story has a key or a date in a form that Keel gave up.',
  },
  MISSING_MARKERS: { severity: 'WARNING', meaning: 'A document lacks a pair of BEGIN and END markers.' },
  MISSING_SECTION: { severity: 'WARNING', meaning: "An ADR or a bearing's brief lacks a section." },
  MALFORMED_VERIFICATION: {
    severity: 'ERROR',
    meaning: 'The parts of a verify annotation lack commas between them.',
  },
  INVALID_KNOWLEDGE: {
    severity: 'ERROR',
    meaning: 'A unit of knowledge has a bad id, or lacks a field or a link.',
  },
} as const satisfies CheckTable;
