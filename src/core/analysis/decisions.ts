import { liesIn, matcherOfAny } from '../../model/file-patterns.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { isJsonList } from '../../model/json.js';
import { nameOf } from '../../model/keys.js';
import { byKey, unique } from '../../model/lists.js';
import { traceOf } from './trace.js';

/** The ADRs that replace this one, in key order. A decision that was turned down replaces nothing. */
export function successorsOf(graph: Graph, adr: Item): Item[] {
  return graph
    .referrers(adr.key, 'supersedes', 'adr')
    .filter((successor) => !wasNeverTaken(successor))
    .sort(byKey);
}

function wasNeverTaken({ status }: Item): boolean {
  return /^(rejected|declined|withdrawn)/i.test(status ?? '');
}

/** A successor that is only proposed has not replaced anything yet. */
function replacementsOf(graph: Graph, adr: Item): Item[] {
  return successorsOf(graph, adr).filter(({ phase }) => phase !== 'OPEN' && phase !== 'ACTIVE');
}

/** An ADR with no status counts as accepted, as is the custom in MADR. */
export function isInForce(graph: Graph, adr: Item): boolean {
  return (adr.phase ?? 'DONE') === 'DONE' && replacementsOf(graph, adr).length === 0;
}

/** Whether an ADR was once in force, and no longer is. */
export function isOutdated(graph: Graph, adr: Item): boolean {
  return (adr.phase === 'DROPPED' && !wasNeverTaken(adr)) || replacementsOf(graph, adr).length > 0;
}

/** An ADR, then those that replaced it, nearest first. */
export function chainOf(graph: Graph, adr: Item): Item[] {
  const chain = new Set([adr]);
  for (const link of chain) for (const next of replacementsOf(graph, link)) chain.add(next);
  return [...chain];
}

/** What holds today in an ADR's place: itself, its last successors, or nothing. */
export function currentDecisions(graph: Graph, adr: Item): Item[] {
  return chainOf(graph, adr).filter((each) => isInForce(graph, each));
}

/** An item and all that lies upstream of it, nearest first. */
export function withAncestors(graph: Graph, item: Item): Item[] {
  return [item, ...traceOf(graph, item, 'UP').depths.keys()];
}

/** The ADRs that decide an item or that it mentions, whether or not they still hold. */
export function decisionsNamedBy(graph: Graph, { key, kind }: Item): Item[] {
  return kind === 'adr'
    ? []
    : [...graph.referrers(key, 'decides', 'adr'), ...graph.targets(key, 'mentions', 'adr')];
}

/** The files, folders and globs under `paths` in an ADR's front matter. */
export function pathsOf({ fields: { paths = [] } }: Item): string[] {
  return (isJsonList(paths) ? paths : [paths])
    .filter((path) => typeof path === 'string')
    .map(plainPath)
    .filter(Boolean);
}

export function plainPath(path: string): string {
  return path
    .normalize('NFC')
    .replaceAll('\\', '/')
    .replace(/^\.(\/|$)|\/$/g, '');
}

function decisionsCovering(graph: Graph, path: string): Item[] {
  return graph
    .items('adr')
    .filter((adr) => matcherOfAny(pathsOf(adr))(path) || pathsOf(adr).some((each) => liesIn(each, path)));
}

/** The decisions in force that an item has to respect: those of its own lineage, each in its current form. */
export function decisionsBinding(graph: Graph, item: Item): Item[] {
  const named = withAncestors(graph, item).flatMap((each) => decisionsNamedBy(graph, each));
  const byPath =
    item.kind === 'code' || item.kind === 'test' ? decisionsCovering(graph, nameOf(item.key)) : [];
  return unique(unique([...named, ...byPath]).flatMap((adr) => currentDecisions(graph, adr)));
}

/** The items of a file, or of all the files in a folder. */
export function itemsAtPath(graph: Graph, written: string): Item[] {
  const path = plainPath(written);
  return graph
    .items()
    .filter(({ source, implied }) => source && !implied && (path === '' || liesIn(source.path, path)));
}

/** The path need not exist yet. */
export function decisionsBindingPath(graph: Graph, path: string): Item[] {
  const covering = decisionsCovering(graph, plainPath(path)).flatMap((adr) => currentDecisions(graph, adr));
  return unique([...covering, ...itemsAtPath(graph, path).flatMap((item) => decisionsBinding(graph, item))]);
}
