// The readiness of whatever a team delivers. A use case lists its needs; those of the others follow from their links.
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { byKey, entryOf, groupBy, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import { candidatesFor, findItem, plainReference } from '../../model/references.js';
import { forEachSteps, type Steps } from '../../model/scheduler.js';
import { unitName } from '../../model/symbols.js';
import { reasonsOf } from './coverage-reasons.js';
import { isCurrent } from './coverage.js';
import { resultsOfProof, ticketProofs } from './proofs.js';
import { readinessFrom, readinessOf, shortfallOf, type Need, type Readiness } from './readiness.js';
import { isEdited } from './test-results.js';

const KINDS = ['use_case', 'milestone', 'epic', 'voyage', 'spec'];

export function isDeliverable({ kind, semantics }: Item): boolean {
  return KINDS.includes(kind) || semantics.change === true;
}

/** Those that were dropped are left out. */
export const deliverablesOf = perGraph((graph): Item[] =>
  [...KINDS, 'ticket'].flatMap((kind) =>
    graph.items(kind).filter((item) => isDeliverable(item) && item.phase !== 'DROPPED'),
  ),
);

const known = perGraph(() => new Map<Item, Readiness>());

export function deliverableReadiness(graph: Graph, item: Item): Readiness {
  if (item.kind === 'use_case') return readinessOf(graph, item);
  return entryOf(known(graph), item, () => readinessFrom(needsOf(graph, item)));
}

export function deliverableSteps(graph: Graph): Steps {
  return forEachSteps(deliverablesOf(graph), (item) => deliverableReadiness(graph, item));
}

/** All that is part of a deliverable or scheduled by it, at any depth, and itself. */
export function contentsOf(graph: Graph, deliverable: Item): Item[] {
  const reached = new Set([deliverable]);
  for (const { key, kind } of reached) {
    if (kind === 'use_case') continue;
    for (const part of [...graph.referrers(key, 'part_of'), ...graph.targets(key, 'includes')])
      if (part.phase !== 'DROPPED') reached.add(part);
  }
  return [...reached].sort((a, b) => (a.source?.line ?? 0) - (b.source?.line ?? 0) || byKey(a, b));
}

function needsOf(graph: Graph, deliverable: Item): Need[] {
  const contents = contentsOf(graph, deliverable);
  const ofKind = (kind: string): Item[] =>
    contents.filter((item) => item.kind === kind && item !== deliverable);
  const need = (category: string, { key }: Item, reason: string | null): Need => ({
    key,
    name: nameOf(key),
    category,
    reason,
  });
  const usual = (category: string) => (item: Item) => need(category, item, shortfallOf(graph, item.key));

  const isChange = deliverable.kind === 'ticket';
  // The requirements that an open change cites still have their old text, and the code for that.
  const citing = [...ofKind('ticket'), ...(isChange && deliverable.phase === 'DONE' ? [deliverable] : [])];
  const cited =
    deliverable.kind === 'spec'
      ? []
      : citing.flatMap(({ key }) => graph.targets(key, 'implements', 'requirement'));
  const requirements = unique([...ofKind('requirement'), ...cited]).filter((each) => isCurrent(graph, each));
  const reasons = requirements.flatMap((each) => reasonsOf(graph, each));
  const ofOwn = new Set(ofKind('requirement').map(({ key }) => key));
  const ownCiters = reasons.filter(
    ({ item, links }) => item.kind === 'ticket' && ofOwn.has(links[0]?.to ?? ''),
  );
  const tickets = unique([...ofKind('ticket'), ...ownCiters.map(({ item }) => item)]);
  const hasCode = (): boolean => ticketProofs(graph, deliverable).length > 0;

  return [
    ...requirements.map(usual('requirements')),
    ...tickets.filter(({ semantics, phase }) => !semantics.optional || phase === 'DONE').map(usual('tasks')),
    ...(isChange
      ? ofKind('criterion').map((task) => need('tasks', task, task.fields.checked ? null : 'is not ticked'))
      : []),
    ...(isChange && requirements.length === 0
      ? [need('code', deliverable, hasCode() ? null : 'no code is linked to it')]
      : []),
    ...testNeeds(graph, reasons, [...tickets, ...(isChange ? [deliverable] : [])]),
    ...ofKind('use_case').map(usual('use_cases')),
    ...contents.flatMap(({ key, semantics }) =>
      (semantics.questions ?? []).map((name) => ({
        key,
        name,
        category: 'questions',
        reason: 'is not answered',
      })),
    ),
  ];
}

/** Each test file that has results for the work. As for a capability, one that was never run holds nothing back. */
function testNeeds(graph: Graph, reasons: ReturnType<typeof reasonsOf>, tickets: readonly Item[]): Need[] {
  const ofTickets = tickets
    .flatMap((ticket) => ticketProofs(graph, ticket))
    .flatMap((proof) => resultsOfProof(graph, proof));
  const results = [...reasons.flatMap((reason) => reason.results ?? []), ...ofTickets];
  return [...groupBy(results, ({ file }) => file)]
    .sort(([a], [b]) => byKey(a, b))
    .map(([file, own]) => {
      const failed = own.find(({ result }) => result.outcome === 'FAILED');
      const passes = own.filter(({ result }) => result.outcome === 'PASSED');
      const edited = passes.find(isEdited);
      const stale = reasons.find(({ item, staleness }) => item === file && staleness)?.staleness;
      const reason = failed
        ? `${unitName(failed)} failed`
        : passes.length === 0
          ? 'was skipped'
          : (stale ?? (edited ? `${unitName(edited)} has changed since it passed` : null));
      return { key: file.key, name: nameOf(file.key), category: 'tests', reason };
    });
}

/** Whether two revisions say the same of a deliverable, down to the reasons. It may be missing from either. */
export function sameReadiness(before: Graph, after: Graph, key: string): boolean {
  const summary = (graph: Graph): string =>
    JSON.stringify(graph.itemsAt([key]).map((item) => deliverableReadiness(graph, item).categories));
  return summary(before) === summary(after);
}

/** The deliverable that a user means, if there is one. A spec and its change may have one name. */
export function findDeliverable(graph: Graph, written: string): Item | undefined {
  const [only, another] = candidatesFor(graph, plainReference(written)).filter(isDeliverable);
  const item = another || !only ? findItem(graph, written) : only;
  return item && isDeliverable(item) ? item : undefined;
}
