import type { Changes, Delta, Records } from './delta.js';
import type { FileReport } from './file-report.js';
import type { Graph, Node } from './graph.js';
import { sameItem } from './item.js';
import { sameJson, type Json } from './json.js';
import { identityOf, sameLink } from './link.js';
import { unique } from './lists.js';
import { samePlacement } from './placement.js';
import { forEachSteps, runSync, type Steps } from './scheduler.js';

type Collected = { [Name in keyof Records]: { removed: Records[Name][]; added: Records[Name][] } };

/** What takes `before` to `after`. Graphs of one lineage are compared only where they share no page. */
export function difference(before: Graph, after: Graph): Delta {
  return runSync(differenceSteps(before, after));
}

/** `difference`, in steps. */
export function* differenceSteps(before: Graph, after: Graph): Steps<Delta> {
  const delta: Collected = {
    items: { removed: [], added: [] },
    links: { removed: [], added: [] },
    runs: { removed: [], added: [] },
    placements: { removed: [], added: [] },
    fileReports: { removed: [], added: [] },
  };
  yield* forEachSteps(unsharedNodes(before, after), ([old, next]) => {
    if (!(old?.item && next?.item && sameItem(old.item, next.item))) {
      if (old?.item) delta.items.removed.push(old.item);
      if (next?.item) delta.items.added.push(next.item);
    }
    collect(delta.links, old?.outgoing, next?.outgoing, identityOf, sameLink);
    collect(delta.runs, old?.runs, next?.runs, (run) => run.id);
    collect(delta.placements, old?.placements, next?.placements, ({ id }) => id, samePlacement);
  });
  if (before.fileReports !== after.fileReports) {
    const [old, next] = [[...before.fileReports.values()], [...after.fileReports.values()]];
    collect(delta.fileReports, old, next, (file) => file.path, sameReport);
  }
  return delta;
}

export function* unsharedNodes(before: Graph, after: Graph): Generator<[Node | undefined, Node | undefined]> {
  if (before.catalog !== after.catalog) {
    const keys = unique([...before.nodes(), ...after.nodes()].map((node) => node.key));
    for (const key of keys) yield [before.node(key), after.node(key)];
    return;
  }
  for (let index = 0; index < Math.max(before.pages.length, after.pages.length); index++) {
    const [old = [], next = []] = [before.pages[index], after.pages[index]];
    if (old === next) continue;
    for (let at = 0; at < Math.max(old.length, next.length); at++) {
      if (old[at] !== next[at]) yield [old[at], next[at]];
    }
  }
}

function collect<T>(
  into: { [Side in keyof Changes<T>]: T[] },
  before: readonly T[] = [],
  after: readonly T[] = [],
  identify: (record: T) => string,
  same: (a: T, b: T) => boolean = () => true,
): void {
  if (before === after || before.length + after.length === 0) return;
  if (before.length === 0) return after.forEach((record) => into.added.push(record));
  const unmatched = new Map(before.map((record) => [identify(record), record]));
  for (const record of after) {
    const old = unmatched.size === 0 ? undefined : unmatched.get(identify(record));
    if (old !== undefined && same(old, record)) unmatched.delete(identify(record));
    else into.added.push(record);
  }
  for (const record of unmatched.values()) into.removed.push(record);
}

function sameReport(a: FileReport, b: FileReport): boolean {
  return sameJson(a as unknown as Json, b as unknown as Json);
}
