import { typeFindings } from '../collections/findings.js';
import { TrkError } from '../model/errors.js';
import { CHECKS, finding, type Check, type Finding } from '../model/finding.js';
import { perGraph, type Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { nameOf } from '../model/keys.js';
import { groupBy } from '../model/lists.js';
import { inTurns, type Steps } from '../model/turns.js';
import { DOCTOR_AUDITS } from '../workflow/doctor.js';
import { conflictFindings, findingConflicts } from './authority.js';
import { staleRuns } from './benchmarks.js';
import { isCurrent, reasonFor, refinementsOf, stateOf } from './coverage.js';
import { danglingLinks, duplicateKeys, linkCycles } from './integrity.js';
import { needsOf } from './needs.js';
import { integrityOf, missingProof } from './proofs.js';
import { fromEach, surveying } from './sheets.js';
import { missingFactors } from './strategy.js';
import { suspectFindings, unexplainedChanges } from './suspects.js';

const orphanCode = fromEach('code', (graph, code) => {
  const { key, semantics } = code;
  const isWork = ({ kind }: Item): boolean => kind === 'ticket' || kind === 'criterion';
  // Where requirements are traced by tags there are no tickets: a tag is what ties code to the plan.
  if (semantics.covers) return [];
  if ([...graph.targets(key, 'implements'), ...graph.targets(key, 'verifies')].some(isWork)) return [];
  return finding(
    'ORPHAN_CODE',
    code,
    `${nameOf(key)} has no link to a ticket.`,
    'List it under `code` in a ticket, or put [[ticket:<id>]] in one of its comments.',
  );
});

const unimplementedRequirements = fromEach('requirement', (graph, requirement) => {
  if (stateOf(graph, requirement) !== 'UNPLANNED' || !isCurrent(graph, requirement)) return [];
  if (refinementsOf(graph, requirement).length > 0) return [];
  return finding(
    'UNIMPLEMENTED_REQUIREMENT',
    requirement,
    needsOf(requirement)
      ? `${requirement.key} is not covered: ${reasonFor(graph, requirement)}.`
      : `Nothing cites ${requirement.key}.`,
    needsOf(requirement)
      ? 'Cover it with an item or a tag of each type that it needs.'
      : 'Write a ticket that implements it, or take it out of the spec.',
  );
});

const unprovedTickets = fromEach('ticket', (graph, ticket) => {
  const missing = ticket.phase === 'DONE' && !ticket.semantics.archived ? missingProof(graph, ticket) : [];
  if (missing.length === 0) return [];
  return finding(
    'TICKET_CLOSED_WITHOUT_PROOF',
    ticket,
    `${ticket.key} is done, but has no ${missing.join(' and no ')}, and no intact evidence.`,
    'Link its code and a test, record evidence for it, or reopen it.',
  );
});

const unsoundEvidence = fromEach('evidence', (_, evidence) => {
  const integrity = integrityOf(evidence);
  if (integrity === 'INTACT') return [];
  if (integrity === 'UNRECORDED') {
    const message = `No hash is recorded for ${evidence.key}.`;
    return finding('UNRECORDED_EVIDENCE', evidence, message, 'Verify the story again, or delete the file.');
  }
  const fault =
    integrity === 'MISSING' ? 'has a recorded hash, but is missing' : 'does not match its recorded hash';
  const fix = 'Restore the file, or verify the story again.';
  return finding('EVIDENCE_TAMPERED', evidence, `${evidence.key} ${fault}.`, fix);
});

function readerFindings(graph: Graph): Finding[] {
  return [...graph.fileReports.values()].flatMap((file) => file.findings);
}

/** A search for findings, with the checks that it reports. One that nobody asks about is never run. */
export type Audit = readonly [(graph: Graph) => readonly Finding[], ...Check[]];

const AUDITS: readonly Audit[] = [
  [perGraph(duplicateKeys), 'DUPLICATE_KEY'],
  [perGraph(danglingLinks), 'DANGLING_LINK'],
  [perGraph(linkCycles), 'LINK_CYCLE'],
  [unsoundEvidence, 'EVIDENCE_TAMPERED', 'UNRECORDED_EVIDENCE'],
  [orphanCode, 'ORPHAN_CODE'],
  [unimplementedRequirements, 'UNIMPLEMENTED_REQUIREMENT'],
  [unprovedTickets, 'TICKET_CLOSED_WITHOUT_PROOF'],
  [perGraph(suspectFindings), 'SUSPECT_LINK', 'UNRECORDED_LINKS'],
  [perGraph(missingFactors), 'MISSING_FACTOR'],
  [perGraph(unexplainedChanges), 'PRINCIPLE_CHANGED', 'DECISION_EDITED'],
  [perGraph(conflictFindings), 'CLAIM_CONFLICT', 'DONE_BUT_FAILING', 'RESTS_ON_OLD_DECISION'],
  [perGraph(staleRuns), 'STALE_RUN'],
  [perGraph(typeFindings), 'TYPE_VIOLATION', 'UNLINKED_INLET'],
  ...DOCTOR_AUDITS,
];

function gather(graph: Graph, wanted: (check: string) => boolean): Finding[] {
  const found = AUDITS.flatMap(([audit, ...checks]) => (checks.some(wanted) ? audit(graph) : []));
  const findings = [...readerFindings(graph), ...found].filter(({ check }) => wanted(check));
  const identify = ({ check, key, message, source }: Finding): string =>
    [check, key, message, source?.path, source?.line].join('\n');
  return [...new Map(findings.map((each) => [identify(each), each])).values()];
}

/** Does the work of `findingsOf` ahead of a call, in a way that can be interrupted. */
export function* auditing(graph: Graph): Steps {
  yield* surveying(graph);
  yield* findingConflicts(graph);
  for (const [audit] of AUDITS) yield void audit(graph);
}

/** Resolves once `findingsOf` is quick. All who ask share one audit, which lets other requests in. */
export const audited = perGraph((graph) => inTurns(auditing(graph)));

const allFindings = perGraph((graph) => gather(graph, () => true));

export function findingsOf(graph: Graph, checks?: readonly string[] | null): readonly Finding[] {
  const names = checks?.map((name) => checkNamed(graph, name));
  return names ? gather(graph, (check) => names.includes(check)) : allFindings(graph);
}

const findingsByKey = perGraph((graph) => groupBy(findingsOf(graph), (each) => each.key));

export function findingsAbout(graph: Graph, item: Item): readonly Finding[] {
  return findingsByKey(graph).get(item.key) ?? [];
}

/** Refuses a misspelt check, whose empty list of findings would read as a clean bill. */
function checkNamed(graph: Graph, name: string): string {
  if (Object.hasOwn(CHECKS, name) || readerFindings(graph).some(({ check }) => check === name)) return name;
  const message = `There is no check "${name}". The checks are ${Object.keys(CHECKS).join(', ')}.`;
  throw new TrkError('VALIDATION_FAILED', message);
}
