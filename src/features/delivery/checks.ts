import { CHECKS, findingMaker, type Severity } from '../../model/finding.js';
import { KEEL_FORM_CHECKS } from '../../readers/keel/checks.js';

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
  INVALID_FRONT_MATTER: { ...KEEL_FORM_CHECKS.INVALID_FRONT_MATTER, gap: 'STRUCTURE' },
  ID_MISMATCH: { ...KEEL_FORM_CHECKS.ID_MISMATCH, gap: 'STRUCTURE' },
  MALFORMED_ID: { ...KEEL_FORM_CHECKS.MALFORMED_ID, gap: 'STRUCTURE' },
  TITLE_CASE: { ...KEEL_FORM_CHECKS.TITLE_CASE, gap: 'STRUCTURE' },
  INVALID_DATE: { ...KEEL_FORM_CHECKS.INVALID_DATE, gap: 'STRUCTURE' },
  DATE_NAMING: { ...KEEL_FORM_CHECKS.DATE_NAMING, gap: 'STRUCTURE' },
  DEPRECATED_FIELD: { ...KEEL_FORM_CHECKS.DEPRECATED_FIELD, gap: 'STRUCTURE' },
  MISSING_MARKERS: { ...KEEL_FORM_CHECKS.MISSING_MARKERS, gap: 'STRUCTURE' },
  MISSING_DOCUMENT: warning('STRUCTURE', 'An epic, voyage or bearing lacks one of its files.'),
  UNEXPECTED_DOCUMENT: error('STRUCTURE', 'A voyage has a press release, which belongs to an epic.'),
  PLACEHOLDER: error('PLANNING', 'Scaffold text is still to be replaced.'),
  EMPTY_PRD_SECTION: error('PLANNING', 'A required section of a PRD is missing or empty.'),
  MISSING_SECTION: { ...KEEL_FORM_CHECKS.MISSING_SECTION, gap: 'PLANNING' },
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
  MALFORMED_VERIFICATION: { ...KEEL_FORM_CHECKS.MALFORMED_VERIFICATION, gap: 'PROOF' },
  MISSING_MANIFEST: error('PROOF', 'A finished story has no manifest of its evidence.'),
  INCOMPLETE_CHAIN: error('PROOF', "A requirement's proofs lack a start or an end."),
  PROOF_FAILED: error('PROOF', 'A proof failed when it was last run.'),
  UNEXPECTED_REFLECTION: warning('KNOWLEDGE', 'A story that was not started has a reflection.'),
  INVALID_KNOWLEDGE: { ...KEEL_FORM_CHECKS.INVALID_KNOWLEDGE, gap: 'KNOWLEDGE' },
  WRONG_STATE: error(null, 'The item, or one that it relies on, has a status that forbids the action.'),
  MISSING_INPUT: error(null, 'The action needs a reason or a successor.'),
  UNFINISHED_WORK: error(null, 'A story of the voyage, or a voyage of the epic, is not done.'),
  PROOF_NOT_RUN: error(null, 'A proof has not been run in its present form.'),
  HUMAN_REQUIRED: error(null, 'Only a person can vouch for a criterion.'),
  MISSING_REFLECTION: error(null, 'A story has no reflection.'),
  DUPLICATE_KNOWLEDGE: error(null, 'A reflection repeats known knowledge without linking to it.'),
} as const satisfies Record<string, DeliveryCheck>;

const USABLE_CHECKS = { ...CHECKS, ...DELIVERY_CHECKS };

export type Check = keyof typeof USABLE_CHECKS;

export const finding = findingMaker(USABLE_CHECKS);
