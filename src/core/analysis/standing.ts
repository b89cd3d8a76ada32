import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { isFailing, shortfallOfBenchmark } from './benchmarks.js';
import { missingProof } from './closing.js';
import { reasonFor } from './coverage-wording.js';
import { assessmentOf, isCurrent, specCoverageOf } from './coverage.js';
import { integrityOf } from './proofs.js';
import { readinessOf, shortfallOfCapability } from './readiness.js';
import { isEdited, lastFailed, resultsFor } from './test-results.js';

export type Outlook = 'GOOD' | 'UNDER_WAY' | 'WAITING' | 'DOUBTFUL' | 'BAD' | 'DROPPED';

/** How an item stands, in the same form whatever its kind. */
export interface Standing {
  readonly label: string;
  readonly outlook: Outlook;
  /** Worked out only when asked for, since a list shows many standings and few reasons. */
  readonly reason?: () => string | null;
}

const BY_PHASE = { OPEN: 'WAITING', ACTIVE: 'UNDER_WAY', DONE: 'GOOD', DROPPED: 'DROPPED' } as const;

const BY_COVERAGE = {
  VERIFIED: 'GOOD',
  IMPLEMENTED: 'GOOD',
  CLAIMED: 'DOUBTFUL',
  PLANNED: 'UNDER_WAY',
  UNPLANNED: 'WAITING',
  FAILING: 'BAD',
} as const;

const BY_INTEGRITY = {
  INTACT: { label: 'intact', outlook: 'GOOD', reason: () => 'It matches its recorded hash.' },
  CHANGED: { label: 'changed', outlook: 'BAD', reason: () => 'It no longer matches its recorded hash.' },
  MISSING: { label: 'missing', outlook: 'BAD', reason: () => 'It has a recorded hash, but no file.' },
  UNRECORDED: { label: 'unrecorded', outlook: 'DOUBTFUL', reason: () => 'It has no recorded hash.' },
} as const;

/** What the graph shows of an item, or failing that what its status says. Undefined when neither says anything. */
export function standingOf(graph: Graph, item: Item): Standing | undefined {
  return (item.phase === 'DROPPED' ? undefined : shownBy(graph, item)) ?? statedBy(item);
}

function statedBy({ status, phase }: Item): Standing | undefined {
  return phase === null ? undefined : { label: status ?? phase.toLowerCase(), outlook: BY_PHASE[phase] };
}

function shownBy(graph: Graph, item: Item): Standing | undefined {
  switch (item.kind) {
    case 'requirement': {
      if (!isCurrent(graph, item))
        return { label: 'not counted', outlook: 'DROPPED', reason: () => 'Its spec is dropped.' };
      const { state, isStale } = assessmentOf(graph, item);
      return {
        label: isStale ? 'implemented, stale' : state.toLowerCase(),
        outlook: isStale ? 'DOUBTFUL' : BY_COVERAGE[state],
        reason: () => reasonFor(graph, item),
      };
    }
    case 'spec': {
      const { covered, total } = specCoverageOf(graph, item);
      if (total === 0) return undefined;
      return {
        label: `${covered}/${total} covered`,
        outlook: covered === total ? 'GOOD' : covered > 0 ? 'UNDER_WAY' : 'WAITING',
      };
    }
    case 'use_case': {
      const { ready, percent, categories } = readinessOf(graph, item);
      if (ready) return { label: 'ready', outlook: 'GOOD', reason: () => 'All that it requires is met.' };
      if (percent === null) return { label: 'requires nothing', outlook: 'WAITING' };
      const unmet = categories.filter(({ met, total }) => met < total);
      const reason = (): string =>
        `It has ${unmet.map(({ name, met, total }) => `${met} of ${total} ${name}`).join(', ')}.`;
      return { label: `${percent}% ready`, outlook: 'UNDER_WAY', reason };
    }
    case 'benchmark': {
      const shortfall = shortfallOfBenchmark(graph, item);
      if (shortfall === null) return { label: 'within bounds', outlook: 'GOOD' };
      if (isFailing(graph, item)) return { label: 'failing', outlook: 'BAD', reason: () => shortfall };
      return { label: 'never run', outlook: 'WAITING' };
    }
    case 'capability': {
      const shortfall = shortfallOfCapability(graph, item);
      if (shortfall === null) return { label: 'provided', outlook: 'GOOD' };
      return (item.phase ?? 'DONE') === 'DONE'
        ? { label: 'failing', outlook: 'BAD', reason: () => shortfall }
        : undefined;
    }
    case 'test': {
      const results = resultsFor(graph, { file: item });
      const passes = results.filter(({ result }) => result.outcome === 'PASSED');
      if (lastFailed(graph, item)) return { label: 'failed', outlook: 'BAD' };
      if (passes.length === 0)
        return { label: results.length > 0 ? 'skipped' : 'no result', outlook: 'WAITING' };
      return passes.some(isEdited)
        ? { label: 'stale', outlook: 'DOUBTFUL', reason: () => 'It has changed since it passed.' }
        : { label: 'passed', outlook: 'GOOD' };
    }
    case 'evidence':
      return BY_INTEGRITY[integrityOf(item)];
    case 'ticket': {
      const missing = item.phase === 'DONE' ? missingProof(graph, item) : [];
      if (missing.length === 0) return undefined;
      const reason = (): string => `It has no ${missing.join(' and no ')}, and no intact evidence.`;
      return { label: `${item.status ?? 'done'}, unproved`, outlook: 'DOUBTFUL', reason };
    }
    default:
      return undefined;
  }
}
