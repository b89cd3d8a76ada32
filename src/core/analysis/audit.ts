import { finding } from '../../model/finding.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { asSteps } from '../../model/scheduler.js';
import { type Audit } from '../auditor.js';
import { fromEach } from '../incremental-cache.js';
import { conflictFindingSteps } from './authority.js';
import { staleRuns } from './benchmarks.js';
import { isCurrent, reasonFor, refinementsOf, stateOf } from './coverage.js';
import { danglingLinkSteps, duplicateKeySteps, linkCycleSteps } from './integrity.js';
import { nearMisses } from './near-misses.js';
import { needsOf } from './needs.js';
import { integrityOf, missingProof } from './proofs.js';
import { reversedLinks } from './reversed-links.js';
import { missingFactorSteps } from './strategy.js';
import { suspectFindingSteps, unexplainedChanges } from './suspects.js';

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

/** What the core looks for. A new check goes here, and in the table in model/checks/graph.ts. */
export const CORE_AUDITS: readonly Audit[] = [
  { checks: ['DUPLICATE_KEY'], steps: duplicateKeySteps },
  { checks: ['DANGLING_LINK'], steps: danglingLinkSteps },
  { checks: ['LINK_CYCLE'], steps: linkCycleSteps },
  { checks: ['REVERSED_LINK'], steps: reversedLinks.steps },
  { checks: ['UNREAD_FIELD'], steps: nearMisses.steps },
  { checks: ['EVIDENCE_TAMPERED', 'UNRECORDED_EVIDENCE'], steps: unsoundEvidence.steps },
  { checks: ['ORPHAN_CODE'], steps: orphanCode.steps },
  { checks: ['UNIMPLEMENTED_REQUIREMENT'], steps: unimplementedRequirements.steps },
  { checks: ['TICKET_CLOSED_WITHOUT_PROOF'], steps: unprovedTickets.steps },
  { checks: ['SUSPECT_LINK', 'UNRECORDED_LINKS'], steps: suspectFindingSteps },
  { checks: ['MISSING_FACTOR'], steps: missingFactorSteps },
  { checks: ['PRINCIPLE_CHANGED', 'DECISION_EDITED'], steps: asSteps(unexplainedChanges) },
  { checks: ['CLAIM_CONFLICT', 'DONE_BUT_FAILING', 'RESTS_ON_OLD_DECISION'], steps: conflictFindingSteps },
  { checks: ['STALE_RUN'], steps: asSteps(staleRuns) },
];
