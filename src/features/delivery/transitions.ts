import { invalid } from '../../model/errors.js';
import { type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { unique } from '../../model/lists.js';
import { finding } from './checks.js';
import { timeIn, timestampOf } from './hierarchy.js';
import { readable } from './keel/rules/rule.js';
import { LIFECYCLES, movesWith, type ActionInput } from './lifecycles.js';
import { AWAITING, hasLifecycle, stageOf } from './stages.js';

/** One item's change of stage, with the fields that record it. */
export interface Move {
  readonly item: Item;
  readonly from: string;
  readonly to: string;
  readonly fields: Readonly<Record<string, string>>;
}

export interface GateResult {
  readonly item: Item;
  readonly action: string;
  readonly to: string;
  /** Every reason why the action is closed. It is open when there is none. */
  readonly reasons: readonly Finding[];
  /** The item's own move, then those that follow from it. Empty when the action is closed. */
  readonly moves: readonly Move[];
}

export function actionsOf({ kind }: Item): string[] {
  return hasLifecycle(kind) ? unique(LIFECYCLES[kind].map(({ action }) => action)) : [];
}

/** The one gate evaluator: what it says is both what is reported and what is enforced. */
export function evaluate(
  graph: Graph,
  item: Item,
  action: string,
  input: ActionInput,
  now: number,
): GateResult {
  const rows = hasLifecycle(item.kind) ? LIFECYCLES[item.kind].filter((row) => row.action === action) : [];
  const [usual] = rows;
  if (!usual) {
    const actions = actionsOf(item);
    throw invalid(
      `${item.key} has no action "${action}". ${actions.length > 0 ? `Its actions are ${actions.join(', ')}` : 'It has no lifecycle'}.`,
    );
  }
  const stage = stageOf(item);
  const row = rows.find(({ from }) => from.includes(stage));
  const target = (row ?? usual).to;
  const to = typeof target === 'string' ? target : target(graph, item);
  if (!row) {
    const message = `${item.key} is ${stage}, and "${action}" is for one that is ${rows.flatMap(({ from }) => from).join(' or ')}.`;
    return {
      item,
      action,
      to,
      moves: [],
      reasons: [finding('WRONG_STATE', item, message, 'Take an action that is open to it.')],
    };
  }
  const found = [
    ...readable(graph, item),
    ...(row.gate?.(graph, item) ?? []),
    ...(row.accepts?.(input, item, graph) ?? []),
  ];
  // A warning to the doctor still shuts a gate.
  const reasons = found.map((reason): Finding => ({ ...reason, severity: 'ERROR' }));
  if (reasons.length > 0) return { item, action, to, reasons, moves: [] };

  const effects = (row.effects?.(graph, item, to) ?? []).filter(
    ([other, next]) => movesWith(item, other) && stageOf(other) !== next,
  );
  const moves = [[item, to] as const, ...effects].map(([moved, next]) => ({
    item: moved,
    from: stageOf(moved),
    to: next,
    fields: recordOf(moved, next, input, now),
  }));
  return { item, action, to, reasons, moves };
}

function recordOf(item: Item, to: string, { reason }: ActionInput, now: number): Record<string, string> {
  const [time, why] = [timestampOf(now), reason?.trim() ?? ''];
  if (item.kind === 'adr') {
    if (to === 'deprecated') return { 'deprecation-reason': why };
    return to === 'superseded'
      ? {}
      : { decided_at: time, ...(to === 'rejected' && { 'rejection-reason': why }) };
  }
  if (item.kind === 'bearing')
    return to === 'laid' ? { laid_at: time } : to === 'declined' ? { decline_reason: why } : {};
  if (item.kind === 'epic') return {};
  // Times are kept to the second, and a story has to be submitted before it is completed.
  const completed = timestampOf(Math.max(now, (timeIn(item, 'submitted_at') ?? 0) + 1000));
  return {
    updated_at: time,
    ...((to === 'in-progress' || to === 'done') &&
      timeIn(item, 'started_at') === undefined && { started_at: time }),
    ...(to === AWAITING && { submitted_at: time }),
    ...(to === 'done' && { completed_at: completed }),
  };
}
