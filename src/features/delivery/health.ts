import { type Auditor } from '../../core/auditor.js';
import type { Finding } from '../../model/finding.js';
import { type Graph } from '../../model/graph.js';
import { groupBy } from '../../model/lists.js';
import type { Check } from './checks.js';
import { DELIVERY_CHECKS, GAP_CLASSES, type GapClass } from './checks.js';

/** The general checks that bear on a board's health. Orphan code and suspect links are the audit's concern. */
const GENERAL: Partial<Record<Check, GapClass>> = {
  UNREADABLE_FILE: 'STRUCTURE',
  UNCLOSED_BLOCK: 'STRUCTURE',
  INVALID_VALUE: 'STRUCTURE',
  UNKNOWN_STATUS: 'STRUCTURE',
  DUPLICATE_KEY: 'STRUCTURE',
  INVALID_REFERENCE: 'LINEAGE',
  DANGLING_LINK: 'LINEAGE',
  LINK_CYCLE: 'LINEAGE',
  EVIDENCE_TAMPERED: 'PROOF',
  UNRECORDED_EVIDENCE: 'PROOF',
};

const CLASS_OF_CHECK = new Map<string, GapClass>([
  ...Object.entries(GENERAL),
  ...Object.entries(DELIVERY_CHECKS).flatMap(([check, { gap }]) => (gap ? [[check, gap] as const] : [])),
]);

export interface Gap {
  readonly class: GapClass;
  readonly findings: readonly Finding[];
}

export function diagnosisOf(graph: Graph, { findingsOf }: Auditor): Finding[] {
  const findings = findingsOf(graph, [...CLASS_OF_CHECK.keys()]);
  // The reader says that a bad Source makes no link, and the doctor that it breaks the lineage. Once is enough.
  const unfounded = new Set(findings.filter(({ check }) => check === 'SOURCE_LINEAGE').map(({ key }) => key));
  return findings.filter(
    ({ check, key, message }) =>
      !(check === 'INVALID_REFERENCE' && unfounded.has(key) && message.startsWith('The Source')),
  );
}

export function gapsOf(graph: Graph, auditor: Auditor): Gap[] {
  const groups = groupBy(diagnosisOf(graph, auditor), ({ check }) => CLASS_OF_CHECK.get(check));
  return GAP_CLASSES.map((name) => ({ class: name, findings: groups.get(name) ?? [] }));
}
