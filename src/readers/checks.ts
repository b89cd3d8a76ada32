import { CHECKS } from '../model/finding.js';
import { KEEL_FORM_CHECKS } from './keel/checks.js';
import { OPENSPEC_CHECKS } from './openspec/checks.js';

/** The checks that a reader may report: the common ones, and those of each format that has its own. */
export const READER_CHECKS = { ...CHECKS, ...KEEL_FORM_CHECKS, ...OPENSPEC_CHECKS };

export type ReaderCheck = keyof typeof READER_CHECKS;
