import { TrkError } from '../../model/errors.js';
import { boundsOf } from '../../model/fields.js';
import { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { kindOf, nameOf } from '../../model/keys.js';
import { unique } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import { itemNamed, plainReference } from '../../model/references.js';
import { ticketProofs } from '../analysis/proofs.js';
import { applyEdit } from './apply-edit.js';
import { Draft } from './draft.js';
import { createItem } from './items.js';
import { recordBenchmarkRun } from './runs.js';

export interface Suppositions {
  readonly done?: readonly string[] | null;
  readonly provided?: readonly string[] | null;
  readonly passing?: readonly string[] | null;
}

const suppositions = new WeakMap<object, string>();

/** Tells a graph that was never committed from the revision whose number it has. Undefined for a real one. */
export function suppositionOf(graph: object): string | undefined {
  return suppositions.get(graph);
}

export function supposed(graph: Graph, digest: string): Graph {
  suppositions.set(graph, digest);
  return graph;
}

/** The graph as it would be. It is a draft that is never committed, so it keeps its revision's number. */
export function suppose(graph: Graph, { done, provided, passing }: Suppositions): Graph {
  const draft = new Draft(graph, Date.now());
  for (const key of done ?? []) finish(draft, itemNamed(graph, key, 'ticket'));
  for (const name of provided ?? []) {
    const key = capabilityNamed(graph, name);
    const capability = draft.graph.item(key);
    if (capability) markDone(draft, capability, 'provided');
    else createItem(draft, { kind: 'capability', key, title: nameOf(key) });
  }
  for (const key of passing ?? []) {
    const benchmark = itemNamed(graph, key, 'benchmark');
    const metrics = Object.fromEntries(
      boundsOf(benchmark).map(({ metric, min, max }) => [metric, min ?? max ?? null]),
    );
    const at = new Date(Math.max(draft.time, graph.runs(benchmark.key).at(-1)?.at ?? 0) + 1);
    recordBenchmarkRun(draft, { benchmark: benchmark.key, metrics, at });
  }
  const asked = [done, provided, passing].map((names) => unique(names ?? []).sort());
  return supposed(draft.graph.with({}, graph.revision), digestOf(JSON.stringify(asked)));
}

function markDone(draft: Draft, item: Item, status: string): void {
  if (item.phase !== null)
    draft.apply({ items: { removed: [item], added: [{ ...item, status, phase: 'DONE' }] } });
}

/** A ticket that is done with nothing behind it would cover nothing, so it is supposed to have its code. */
function finish(draft: Draft, ticket: Item): void {
  markDone(draft, draft.graph.item(ticket.key) ?? ticket, 'done');
  // The tasks of a change are its criteria.
  const tasks = ticket.semantics.change ? draft.graph.referrers(ticket.key, 'part_of', 'criterion') : [];
  const ticked = tasks.map((task) => ({ ...task, fields: { ...task.fields, checked: true } }));
  if (tasks.length > 0) draft.apply({ items: { removed: tasks, added: ticked } });
  const key = `code:(supposed for ${nameOf(ticket.key)})`;
  const isBuilt = ticketProofs(draft.graph, ticket).some(({ item }) => item.kind !== 'test');
  if (isBuilt || draft.graph.item(key)) return;
  createItem(draft, { kind: 'code', key, title: 'Supposed code' });
  const targets = [ticket, ...draft.graph.referrers(ticket.key, 'part_of', 'criterion')];
  applyEdit(draft, { stated: targets.map((target) => ({ type: 'implements', from: key, to: target.key })) });
}

/** A capability that exists or that something requires, by `category/name` or just by its name. */
function capabilityNamed(graph: Graph, written: string): string {
  const wanted = nameOf(plainReference(written, 'capability')).toLowerCase();
  const known = graph
    .nodes()
    .map(({ key }) => key)
    .filter((key) => kindOf(key) === 'capability');
  const whole = known.filter((key) => nameOf(key).toLowerCase() === wanted);
  const [key, ...others] =
    whole.length > 0 ? whole : known.filter((each) => each.toLowerCase().endsWith(`/${wanted}`));
  if (key === undefined)
    throw new TrkError('NOT_FOUND', `Nothing provides or requires a capability "${written}".`);
  if (others.length === 0) return key;
  const candidates = [key, ...others].sort();
  throw new TrkError('AMBIGUOUS_REFERENCE', `"${written}" could mean ${candidates.join(', ')}.`, {
    candidates,
  });
}
