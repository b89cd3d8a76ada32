// `updateItem` can set any status. This holds such a change to the gates that the lifecycle has on the way there.
import { type Draft, type StatusSource } from '../../core/editing/draft.js';
import { fromEach } from '../../core/incremental-cache.js';
import { TrkError } from '../../model/errors.js';
import { type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { listed, unique } from '../../model/lists.js';
import { type Steps } from '../../model/scheduler.js';
import { compactSemantics } from '../../model/semantics.js';
import { finding } from './checks.js';
import { LIFECYCLES, type Transition } from './lifecycles.js';
import { proofStateOf } from './proofs.js';
import { hasLifecycle, stageOf } from './stages.js';

/** The fewest transitions from a stage to the one that an item is at. None when the lifecycle has no such way. */
function wayTo(graph: Graph, item: Item, start: string): Transition[] {
  const ways = new Map<string, Transition[]>([[start, []]]);
  for (const [stage, way] of ways) {
    for (const row of hasLifecycle(item.kind) ? LIFECYCLES[item.kind] : []) {
      const to = typeof row.to === 'string' ? row.to : row.to(graph, item);
      if (row.from.includes(stage) && !ways.has(to)) ways.set(to, [...way, row]);
    }
  }
  return ways.get(stageOf(item)) ?? [];
}

/** Why the gates between a stage and the one that an item is at are closed to it. */
function reasonsAgainst(graph: Graph, item: Item, from: string): Finding[] {
  const isVouched = ({ check, key }: Finding): boolean =>
    check === 'HUMAN_REQUIRED' && proofStateOf(graph, graph.item(key ?? '') ?? item) === 'PASSED';
  return wayTo(graph, item, from)
    .flatMap(({ gate, accepts }) => [...(gate?.(graph, item) ?? []), ...(accepts?.({}, item, graph) ?? [])])
    .filter((reason) => reason.check !== 'MISSING_INPUT' && !isVouched(reason));
}

/** An updated item, marked if its new status passed a closed gate by. With `enforce`, that is refused instead. */
function heldToGates(graph: Graph, before: Item, after: Item, enforce: boolean): Item {
  if (!hasLifecycle(after.kind) || stageOf(before) === stageOf(after)) return after;
  const from = before.semantics.skippedGate?.from ?? stageOf(before);
  const reasons = reasonsAgainst(graph, after, from);
  if (enforce && reasons.length > 0) {
    const lines = unique(reasons.map(({ message }) => `\n- ${message}`)).join('');
    const message = `This project enforces its gates, and ${after.key} cannot become ${stageOf(after)}:${lines}`;
    throw new TrkError('GATE_FAILED', message, { reasons });
  }
  const skippedGate =
    reasons.length > 0 ? { from, checks: unique(reasons.map(({ check }) => check)) } : undefined;
  return { ...after, semantics: compactSemantics({ ...after.semantics, skippedGate }) };
}

export function guardStatus(
  { graph, settings }: Draft,
  before: Item,
  after: Item,
  source: StatusSource,
): Item {
  if (source === 'CALLER' || (source === 'IMPORT' && settings.enforceGates))
    return heldToGates(graph, before, after, settings.enforceGates);
  return before.status === after.status
    ? after
    : { ...after, semantics: compactSemantics({ ...after.semantics, skippedGate: null }) };
}

const pastClosedGates = fromEach(undefined, (_, item) => (item.semantics.skippedGate ? item : []));

export function* skippedGateSteps(graph: Graph): Steps<Finding[]> {
  return (yield* pastClosedGates.steps(graph)).flatMap((item) => skippedGateFindings(graph, item));
}

/** The finding lasts until what had closed the gate is put right, or the status is taken back. */
function skippedGateFindings(graph: Graph, item: Item): Finding[] {
  const { from = '', checks = [] } = item.semantics.skippedGate ?? {};
  const reasons = reasonsAgainst(graph, item, from).filter(({ check }) => checks.includes(check));
  if (reasons.length === 0) return [];
  const why = listed(unique(reasons.map(({ message }) => message.replace(/\.$/, ''))), 3);
  const message = `${item.key} was set to ${item.status ?? stageOf(item)} past a closed gate: ${why}.`;
  return [finding('GATE_SKIPPED', item, message, `Put that right, or set its status back to ${from}.`)];
}
