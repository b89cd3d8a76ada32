import type { Kind } from './kinds.js';

export const PHASES = ['OPEN', 'ACTIVE', 'DONE', 'DROPPED'] as const;
export type Phase = (typeof PHASES)[number];

const STATUSES: Record<Phase, string> = {
  OPEN: `open, todo, to do, new, backlog, icebox, draft, proposed, planned, ready, pending, not started,
    on hold, parked, deferred, exploring, defining, triage, reopened, inbox, idea, planning,
    ready for planning, ready for implementation, ready for development, clarified, specified`,
  ACTIVE: `active, in progress, doing, started, wip, review, in review, testing, blocked, paused, evaluating,
    needs human verification, current, under review, ready for review, in development, qa`,
  DONE: `done, closed, complete, completed, finished, resolved, fixed, merged, shipped, released, implemented,
    accepted, approved, adopted, amended, final, stable, verified, achieved, laid, applied, provided`,
  DROPPED: `dropped, cancelled, canceled, rejected, declined, abandoned, withdrawn, wontfix, wont fix, wont do,
    duplicate, invalid, obsolete, deprecated, superseded, superceded, replaced, archived, retired, removed, inactive,
    reverted, reversed, revoked, rescinded, overturned, obsoleted, outdated`,
};

/** What the spellings of one status share: `In-Progress`, `in_progress` and `inProgress` are the same. */
export function foldStatus(status: string): string {
  return status.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '') || status;
}

const PHASE_OF_STATUS = new Map(
  PHASES.flatMap((phase) => STATUSES[phase].split(',').map((status) => [foldStatus(status), phase] as const)),
);

export function knownPhase(status: string): Phase | undefined {
  return PHASE_OF_STATUS.get(foldStatus(status));
}

/** A status that is not known counts as open, and so does a ticket with none: neither claims any progress. */
export function phaseOf(kind: Kind, status: string | null): Phase | null {
  if (status === null) return kind === 'ticket' ? 'OPEN' : null;
  return knownPhase(status) ?? 'OPEN';
}
