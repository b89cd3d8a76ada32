import { claimsOf } from '../../model/fields.js';
import { finding, type Check, type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { byKey, groupBy, joined, listed, unique } from '../../model/lists.js';
import { wordingOf } from '../../model/meaning.js';
import { perGraphSteps } from '../../model/per-graph.js';
import { mapSteps, type Steps } from '../../model/scheduler.js';
import { fromEach } from '../incremental-cache.js';
import { isCurrent } from './coverage.js';
import { currentDecisions, decisionsNamedBy, isOutdated, withAncestors } from './decisions.js';
import { isFailingTest, ticketProofs } from './proofs.js';
import { lastFailed } from './test-results.js';
import { traceOf } from './trace.js';

/** Highest first. */
export const AUTHORITIES = ['TEST', 'CODE', 'CURRENT_DOC', 'OLD_DOC', 'FAILING_TEST'] as const;
export type Authority = (typeof AUTHORITIES)[number];

export interface Assertion {
  readonly item: Item;
  readonly value: string;
  readonly authority: Authority;
  /** What to do about it, when it loses. */
  readonly fix?: string;
}

export interface Conflict {
  readonly type: 'CLAIM' | 'DONE_BUT_FAILING' | 'OLD_DECISION';
  readonly subject: string;
  /** Undefined when nothing outranks the rest. They are all losers then. */
  readonly winner: Assertion | undefined;
  readonly losers: readonly Assertion[];
}

function authorityOf(graph: Graph, item: Item): Authority {
  if (item.kind === 'test') return lastFailed(graph, item) ? 'FAILING_TEST' : 'TEST';
  if (item.kind === 'code') return 'CODE';
  const isOld =
    item.phase === 'DROPPED' ||
    (item.kind === 'adr' && isOutdated(graph, item)) ||
    (item.kind === 'requirement' && !isCurrent(graph, item));
  return isOld ? 'OLD_DOC' : 'CURRENT_DOC';
}

/** `50` and `50.0` are one value, and so are `True` and `true`. `1.1` and `1.10` may be versions, so they are not. */
function foldValue(value: string): string {
  return wordingOf(value)
    .replace(/^(-?\d+)\.0+$/, '$1')
    .replace(/^(true|false)$/i, (word) => word.toLowerCase());
}

function fixFor({ item, authority }: Assertion, winner: Assertion | undefined): string {
  if (authority === 'OLD_DOC') return 'Nothing: it is history.';
  if (authority === 'FAILING_TEST')
    return 'Make the test pass, or correct it. While it fails it proves nothing.';
  if (!winner) return 'Decide which value is right, and correct the others.';
  if (item.kind === 'adr') return `Write an ADR that supersedes it, or change ${winner.item.key}.`;
  return `Fix the ${authority === 'CODE' ? 'code' : 'document'} to say ${winner.value}.`;
}

const claimants = fromEach(undefined, (_, item) => (item.fields.claims === undefined ? [] : item));

function* claimConflictSteps(graph: Graph): Steps<Conflict[]> {
  const claims = (yield* claimants.steps(graph)).flatMap((item) =>
    claimsOf(item).map((claim) => ({ ...claim, item, authority: authorityOf(graph, item) })),
  );
  const rank = ({ authority }: Assertion): number => AUTHORITIES.indexOf(authority);
  return [...groupBy(claims, ({ subject }) => subject.toLowerCase()).values()].flatMap((group) => {
    const [first] = group.sort((a, b) => rank(a) - rank(b) || byKey(a.item, b.item)) as [
      (typeof group)[number],
    ];
    const dissent = group.filter(({ value }) => foldValue(value) !== foldValue(first.value));
    if (dissent.length === 0) return [];
    const winner =
      first.authority === 'FAILING_TEST' || dissent.some((claim) => rank(claim) === rank(first))
        ? undefined
        : first;
    const losers = (winner ? dissent : group).map((claim) => ({ ...claim, fix: fixFor(claim, winner) }));
    return { type: 'CLAIM' as const, subject: first.subject, winner, losers };
  });
}

const failingTickets = fromEach<Conflict>('ticket', (graph, ticket) => {
  const proofs = ticket.phase === 'DONE' ? ticketProofs(graph, ticket) : [];
  const [test] = proofs.flatMap((proof) => (isFailingTest(graph, proof) ? proof.item : [])).sort(byKey);
  if (!test) return [];
  const fix = 'Make the test pass, or reopen the ticket.';
  return {
    type: 'DONE_BUT_FAILING' as const,
    subject: ticket.key,
    winner: { item: test, value: 'failing', authority: 'TEST' as const },
    losers: [{ item: ticket, value: ticket.status ?? 'done', authority: 'CURRENT_DOC' as const, fix }],
  };
});

function isLive(graph: Graph, item: Item): boolean {
  if (item.kind === 'ticket') return item.phase === 'OPEN' || item.phase === 'ACTIVE';
  return ['spec', 'requirement', 'code'].includes(item.kind) && authorityOf(graph, item) !== 'OLD_DOC';
}

/** Work that also follows the successor has been brought up to date, and may name the old ADR as history. */
function* oldDecisionSteps(graph: Graph): Steps<Conflict[]> {
  const outdated = new Set(graph.items('adr').filter((adr) => isOutdated(graph, adr)));
  const naming = [...outdated].flatMap(({ key }) => [
    ...graph.targets(key, 'decides'),
    ...graph.referrers(key, 'mentions'),
  ]);
  const below = yield* mapSteps(unique(naming), (item) => [
    item,
    ...traceOf(graph, item, 'DOWN').depths.keys(),
  ]);
  const resting = yield* mapSteps(unique(joined(below)), (item) => {
    if (!isLive(graph, item)) return [];
    let lineage: Item[] | undefined;
    const inLineage = (): Item[] =>
      (lineage ??= unique(withAncestors(graph, item).flatMap((each) => decisionsNamedBy(graph, each))));
    const named = item.kind === 'ticket' ? inLineage() : unique(decisionsNamedBy(graph, item));
    return named
      .filter(
        (adr) =>
          outdated.has(adr) && !currentDecisions(graph, adr).some((current) => inLineage().includes(current)),
      )
      .map((adr) => ({ adr, item }));
  });
  return [...groupBy(joined(resting), ({ adr }) => adr)].map(([adr, group]) => {
    const [current] = currentDecisions(graph, adr);
    const fix = current
      ? `Check it against ${current.key}, and cite that.`
      : 'Take a new decision, or stop relying on this one.';
    const losers = group.map(({ item }) => ({
      item,
      value: adr.key,
      authority: authorityOf(graph, item),
      fix,
    }));
    const winner = current && { item: current, value: current.key, authority: 'CURRENT_DOC' as const };
    return {
      type: 'OLD_DECISION',
      subject: adr.key,
      winner,
      losers: losers.sort((a, b) => byKey(a.item, b.item)),
    };
  });
}

export const conflictsOf = perGraphSteps(function* (graph): Steps<Conflict[]> {
  return [
    ...(yield* claimConflictSteps(graph)),
    ...(yield* failingTickets.steps(graph)),
    ...(yield* oldDecisionSteps(graph)),
  ];
});

export function* conflictFindingSteps(graph: Graph): Steps<Finding[]> {
  return (yield* conflictsOf.steps(graph)).flatMap((conflict) =>
    conflict.losers
      .filter(({ authority }) => authority !== 'OLD_DOC')
      .map((loser) => {
        const [check, message] = describe(conflict, loser);
        return finding(check, loser.item, message, loser.fix ?? '');
      }),
  );
}

function describe({ type, subject, winner, losers }: Conflict, { item, value }: Assertion): [Check, string] {
  if (type === 'DONE_BUT_FAILING')
    return ['DONE_BUT_FAILING', `${item.key} is done, but ${winner?.item.key} last failed.`];
  if (type === 'OLD_DECISION')
    return ['RESTS_ON_OLD_DECISION', `${item.key} rests on ${subject}, which is no longer in force.`];
  const others = winner ? [winner] : losers.filter((other) => foldValue(other.value) !== foldValue(value));
  return [
    'CLAIM_CONFLICT',
    `${item.key} says that ${subject} is ${value}, but ${listed(
      others.map((other) => `${other.item.key} says ${other.value}`),
      3,
    )}.`,
  ];
}
