// What has been worked out about one revision is carried over to the next, but for what the commit unsettled.
// So an answer after a commit costs what changed. That holds for any rule that reads no further than an item's
// reach: the item, all that lies downstream of it, and the direct neighbours of each of those.
import type { Catalog } from '../model/catalog.js';
import { unsharedNodes } from '../model/difference.js';
import { HISTORY_PATH } from '../model/file-report.js';
import { pageOfSlot, perGraph, placeInPage, type Graph, type Node } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { sameJson, type Json } from '../model/json.js';
import type { Kind } from '../model/kinds.js';
import { upstreamKeyOf } from '../model/link.js';
import { entryOf, groupBy, joined } from '../model/lists.js';
import { atOnce, type Steps } from '../model/turns.js';

/** What is known about one page of a graph. Revisions share it for as long as nothing on the page is unsettled. */
interface Sheet {
  /** By table, and then by place in the page. */
  readonly verdicts: unknown[][];
  /** By survey. */
  readonly lists: (readonly unknown[])[];
}

const latest = new WeakMap<Catalog, { readonly graph: Graph; readonly sheets: readonly Sheet[] }>();

const sheetsOf = perGraph((graph): Sheet[] => {
  const last = latest.get(graph.catalog);
  const carried = last && sameVouching(last.graph, graph) ? last : undefined;
  const sheets = Array.from(graph.pages, (_, index) => carried?.sheets[index] ?? { verdicts: [], lists: [] });
  const slots = carried
    ? [...unsettled(carried.graph, graph)].flatMap((key) => graph.catalog.slotOf(key) ?? [])
    : [];
  for (const [index, members] of groupBy(slots, pageOfSlot)) {
    const verdicts = sheets[index]?.verdicts.map((table) => table.slice());
    if (!verdicts) continue;
    verdicts.forEach((table) => members.forEach((slot) => (table[placeInPage(slot)] = undefined)));
    sheets[index] = { verdicts, lists: [] };
  }
  if (!last || graph.revision >= last.graph.revision) latest.set(graph.catalog, { graph, sheets });
  return sheets;
});

/** Renames and confirmations bear on items wherever those are. */
function sameVouching(before: Graph, after: Graph): boolean {
  const vouching = ({ fileReports }: Graph): Json =>
    [...fileReports.values()]
      .flatMap(({ renames, confirmations }) => [renames, confirmations] as unknown as Json[][])
      .filter((list) => list.length > 0);
  return before.fileReports === after.fileReports || sameJson(vouching(before), vouching(after));
}

/** The keys that have a change within their reach. A link that came or went has changed the nodes at both ends. */
function unsettled(before: Graph, after: Graph): Set<string> {
  const keys = new Set<string>();
  for (const [old, next] of unsharedNodes(before, after)) {
    keys.add(((next ?? old) as Node).key);
    if (!next || old?.item === next.item) continue;
    for (const { to } of next.outgoing) keys.add(to);
    for (const { from } of next.incoming) keys.add(from);
  }
  // A test that was renamed has the results of its former name.
  for (const { from, to } of after.fileReports.get(HISTORY_PATH)?.renames ?? []) {
    if (keys.has(`test:${from}`)) keys.add(`test:${to}`);
  }
  for (const key of keys) {
    for (const link of after.linksFrom(key)) keys.add(upstreamKeyOf(link) ?? key);
    for (const link of after.linksTo(key)) keys.add(upstreamKeyOf(link) ?? key);
  }
  return keys;
}

export interface Verdicts<T> {
  get(item: Item): T | undefined;
  set(item: Item, verdict: T): void;
  /**
   * For the members of a component. Those of a cycle stay with this revision: one that shared only some of their
   * sheets would come to know a part of the cycle, and judge the rest as if there were none.
   */
  setTogether(members: readonly Item[], verdicts: readonly T[]): void;
  /** The verdicts on a page, for a table of one kind of item. `judge` is asked for those that are not known. */
  onPage(page: number, kind: Kind, judge: (item: Item) => T): T[];
}

let tables = 0;

/** A table of verdicts on items. One that rests on an item's reach alone may be put in it. */
export function perItem<T>(): (graph: Graph) => Verdicts<T> {
  const table = tables++;
  return perGraph((graph): Verdicts<T> => {
    const sheets = sheetsOf(graph);
    const onCycles = new Map<string, T>();
    const tableOn = (page: number): unknown[] => ((sheets[page] as Sheet).verdicts[table] ??= []);
    const set = ({ key }: Item, verdict: T): void => {
      const slot = graph.catalog.slotOf(key) as number;
      tableOn(pageOfSlot(slot))[placeInPage(slot)] = verdict;
    };
    return {
      get({ key }) {
        const slot = graph.catalog.slotOf(key) as number;
        return (tableOn(pageOfSlot(slot))[placeInPage(slot)] as T | undefined) ?? onCycles.get(key);
      },
      set,
      setTogether(members, verdicts) {
        if (members.length === 1) set(members[0] as Item, verdicts[0] as T);
        else members.forEach(({ key }, at) => onCycles.set(key, verdicts[at] as T));
      },
      onPage(page, kind, judge) {
        const [known, verdicts] = [tableOn(page) as (T | undefined)[], [] as T[]];
        graph.pages[page]?.forEach((node, place) => {
          const verdict = known[place] ?? (node?.item?.kind === kind ? judge(node.item) : undefined);
          if (verdict !== undefined) verdicts.push(verdict);
        });
        return verdicts;
      },
    };
  });
}

/** A list that is gathered from a whole graph, page by page. */
export interface Survey<T> {
  (graph: Graph): readonly T[];
  /** Does the gathering ahead of a call, in a way that can be interrupted. */
  steps(graph: Graph): Steps;
}

const surveys: Survey<unknown>[] = [];

/** `gather` may read the reach of what is on its page, and no further. Its result must not hold the graph. */
export function perPage<T>(gather: (graph: Graph, page: number) => readonly T[]): Survey<T> {
  return perPageInSteps(function* (graph, page) {
    yield;
    return gather(graph, page);
  });
}

/** `perPage`, for a page whose reach may be most of the graph. Others may gather the same page meanwhile. */
export function perPageInSteps<T>(gathering: (graph: Graph, page: number) => Steps<readonly T[]>): Survey<T> {
  const place = surveys.length;
  function* steps(graph: Graph): Steps {
    for (const [page, { lists }] of sheetsOf(graph).entries()) {
      lists[place] ??= yield* gathering(graph, page);
    }
  }
  const gathered = perGraph((graph) => {
    atOnce(steps(graph));
    return joined(sheetsOf(graph).map(({ lists }) => lists[place] as readonly T[]));
  });
  const survey = Object.assign(gathered, { steps });
  surveys.push(survey);
  return survey;
}

/** A survey of what each item of a kind, or of any kind, gives. */
export function fromEach<T>(
  kind: Kind | undefined,
  gather: (graph: Graph, item: Item) => T | readonly T[],
): Survey<T> {
  return perPage((graph, page) => graph.itemsOn(page, kind).flatMap((item) => gather(graph, item)));
}

/** Does the work of every survey, so that what is asked of the whole graph next is quick. */
export function* surveying(graph: Graph): Steps {
  for (const survey of surveys) yield* survey.steps(graph);
}

const inDemand = new WeakMap<Catalog, Set<(graph: Graph) => Steps>>();

/** Notes that a question is being asked of a project, so that `keepingUp` prepares its later revisions for it. */
export function keepUp(graph: Graph, preparing: (graph: Graph) => Steps): void {
  entryOf(inDemand, graph.catalog, () => new Set<typeof preparing>()).add(preparing);
}

export function* keepingUp(graph: Graph): Steps {
  for (const preparing of inDemand.get(graph.catalog) ?? []) yield* preparing(graph);
}
