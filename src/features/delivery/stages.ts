import type { Item } from '../../model/item.js';
import { isJsonObject } from '../../model/json.js';
import { foldStatus, type Phase } from '../../model/phases.js';
import type { Facts } from '../../readers/keel/facts.js';

/** What the reader learned of a Keel item's files. Any other item has none. */
export function factsOf({ semantics, fields }: Item): Facts | undefined {
  return semantics.method === 'keel' && isJsonObject(fields.keel) && Array.isArray(fields.keel.documents)
    ? (fields.keel as Facts)
    : undefined;
}

export function isKeel(item: Item): boolean {
  return factsOf(item) !== undefined;
}

export const AWAITING = 'needs-human-verification';

interface Stages {
  /** The stage of a status that is not listed, or of none. */
  readonly usual: Record<Phase | 'NONE', string>;
  /** Folded statuses that mean something narrower than their phase. */
  readonly narrow: Readonly<Record<string, readonly string[]>>;
}

const STAGES = {
  ticket: {
    usual: { NONE: 'backlog', OPEN: 'backlog', ACTIVE: 'in-progress', DONE: 'done', DROPPED: 'dropped' },
    narrow: {
      icebox: ['icebox', 'draft', 'parked', 'deferred', 'onhold', 'blocked', 'paused', 'triage'],
      [AWAITING]: ['needshumanverification', 'review', 'inreview'],
      rejected: ['rejected', 'reopened'],
    },
  },
  voyage: {
    usual: { NONE: 'draft', OPEN: 'draft', ACTIVE: 'in-progress', DONE: 'done', DROPPED: 'dropped' },
    narrow: { planned: ['planned', 'ready'] },
  },
  epic: {
    usual: { NONE: 'draft', OPEN: 'draft', ACTIVE: 'active', DONE: 'done', DROPPED: 'dropped' },
    narrow: {},
  },
  bearing: {
    usual: { NONE: 'exploring', OPEN: 'exploring', ACTIVE: 'evaluating', DONE: 'laid', DROPPED: 'declined' },
    narrow: { ready: ['ready'], parked: ['parked', 'onhold', 'deferred'] },
  },
  adr: {
    usual: {
      NONE: 'unstated',
      OPEN: 'proposed',
      ACTIVE: 'proposed',
      DONE: 'accepted',
      DROPPED: 'deprecated',
    },
    narrow: {
      rejected: ['rejected', 'declined', 'withdrawn'],
      superseded: ['superseded', 'superceded', 'replaced'],
    },
  },
} satisfies Record<string, Stages>;

export type LifecycleKind = keyof typeof STAGES;

export function hasLifecycle(kind: string): kind is LifecycleKind {
  return Object.hasOwn(STAGES, kind);
}

/** Where an item is in its lifecycle, in Keel's words, however its own status is spelled. */
export function stageOf({ kind, status, phase }: Item): string {
  if (!hasLifecycle(kind)) return status ?? '';
  const { usual, narrow }: Stages = STAGES[kind];
  // Outside a Keel board, a rejected ticket is one that was given up.
  if (kind === 'ticket' && (phase === 'DROPPED' || phase === 'DONE')) return usual[phase];
  const folded = foldStatus(status ?? '');
  return Object.keys(narrow).find((stage) => narrow[stage]?.includes(folded)) ?? usual[phase ?? 'NONE'];
}

export function isAt(item: Item | undefined, ...stages: readonly string[]): boolean {
  return item !== undefined && stages.includes(stageOf(item));
}

export function isSettled(item: Item): boolean {
  return isAt(item, 'done', 'dropped');
}

export function isFinished(story: Item): boolean {
  return isAt(story, AWAITING, 'done');
}

export function isUnderWay(voyage: Item | undefined): boolean {
  return isAt(voyage, 'planned', 'in-progress');
}

export function stagesOf(kind: LifecycleKind): string[] {
  const { usual, narrow }: Stages = STAGES[kind];
  return [...new Set([...Object.values(usual), ...Object.keys(narrow)])];
}
