import type { CheckTable, Severity } from '../finding.js';

/** What a gap is in. */
export const GAP_CLASSES = ['STRUCTURE', 'PLANNING', 'LINEAGE', 'PROOF', 'KNOWLEDGE'] as const;
export type GapClass = (typeof GAP_CLASSES)[number];

interface DeliveryCheck {
  readonly severity: Severity;
  readonly meaning: string;
  /** Null for a check that only a gate reports. */
  readonly gap: GapClass | null;
}

const error = (gap: GapClass | null, meaning: string): DeliveryCheck => ({ severity: 'ERROR', gap, meaning });
const warning = (gap: GapClass, meaning: string): DeliveryCheck => ({ severity: 'WARNING', gap, meaning });

/** What the doctor and the lifecycle gates can find. */
export const DELIVERY_CHECKS = {
  INVALID_FRONT_MATTER: error('STRUCTURE', 'A required key is missing, or has a value that Keel lacks.'),
  ID_MISMATCH: error('STRUCTURE', 'An id disagrees with the path of its file.'),
  MALFORMED_ID: warning('STRUCTURE', "A bearing's id is not nine letters and digits."),
  TITLE_CASE: warning('STRUCTURE', 'A title is not in title case.'),
  INVALID_DATE: error('STRUCTURE', 'A timestamp is malformed, missing or out of order.'),
  DATE_NAMING: warning('STRUCTURE', 'A key holds a date, but does not end in _at.'),
  DEPRECATED_FIELD: error('STRUCTURE', 'A story has a key or a date in a form that Keel gave up.'),
  MISSING_MARKERS: warning('STRUCTURE', 'A document lacks a pair of BEGIN and END markers.'),
  MISSING_DOCUMENT: warning('STRUCTURE', 'An epic, voyage or bearing lacks one of its files.'),
  UNEXPECTED_DOCUMENT: error('STRUCTURE', 'A voyage has a press release, which belongs to an epic.'),
  PLACEHOLDER: error('PLANNING', 'Scaffold text is still to be replaced.'),
  EMPTY_PRD_SECTION: error('PLANNING', 'A required section of a PRD is missing or empty.'),
  MISSING_SECTION: warning('PLANNING', "An ADR or a bearing's brief lacks a section."),
  MISSING_CRITERIA: error('PLANNING', 'A planned story has no acceptance criteria.'),
  STATUS_DRIFT: error('PLANNING', "A voyage's status disagrees with its stories."),
  GATE_SKIPPED: warning('PLANNING', 'A status was set through the API that a lifecycle gate refuses.'),
  DEPENDENCY_CYCLE: error('PLANNING', 'Unfinished stories wait for each other.'),
  INVALID_BLOCKER: error(
    'PLANNING',
    'A story is blocked by itself, by nothing known, or by one that it blocks.',
  ),
  INCOMPLETE_BEARING: warning('PLANNING', 'A bearing lacks something that its status implies.'),
  UNDECIDED_ADR: warning('PLANNING', 'An ADR is still proposed while work that it governs is under way.'),
  GOAL_LINEAGE: error('LINEAGE', 'A PRD requirement serves no known goal, or nothing serves a goal.'),
  SOURCE_LINEAGE: error('LINEAGE', 'An SRS row does not refine exactly one PRD requirement.'),
  SCOPE_LINEAGE: error('LINEAGE', "A voyage's scope disagrees with its PRD or its rows."),
  UNLABELLED_CRITERION: warning('LINEAGE', "A criterion cites no requirement of its story's voyage."),
  REQUIREMENT_WITHOUT_CRITERION: warning('LINEAGE', 'No criterion cites a row of a planned SRS.'),
  UNTICKED_CRITERION: warning('PROOF', 'A finished story has a criterion that is not ticked.'),
  MISSING_VERIFICATION: warning('PROOF', 'A criterion does not say how it is proved.'),
  MALFORMED_VERIFICATION: error('PROOF', 'The parts of a verify annotation lack commas between them.'),
  MISSING_MANIFEST: error('PROOF', 'A finished story has no manifest of its evidence.'),
  INCOMPLETE_CHAIN: error('PROOF', "A requirement's proofs lack a start or an end."),
  PROOF_FAILED: error('PROOF', 'A proof failed when it was last run.'),
  UNEXPECTED_REFLECTION: warning('KNOWLEDGE', 'A story that was not started has a reflection.'),
  INVALID_KNOWLEDGE: error('KNOWLEDGE', 'A unit of knowledge has a bad id, or lacks a field or a link.'),
  WRONG_STATE: error(null, 'The item, or one that it relies on, has a status that forbids the action.'),
  MISSING_INPUT: error(null, 'The action needs a reason or a successor.'),
  UNFINISHED_WORK: error(null, 'A story of the voyage, or a voyage of the epic, is not done.'),
  PROOF_NOT_RUN: error(null, 'A proof has not been run in its present form.'),
  HUMAN_REQUIRED: error(null, 'Only a person can vouch for a criterion.'),
  MISSING_REFLECTION: error(null, 'A story has no reflection.'),
  DUPLICATE_KNOWLEDGE: error(null, 'A reflection repeats known knowledge without linking to it.'),
} as const satisfies CheckTable;
