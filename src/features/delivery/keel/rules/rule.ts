import { type Finding } from '../../../../model/finding.js';
import type { Graph } from '../../../../model/graph.js';
import type { Item } from '../../../../model/item.js';
import { finding, type Check } from '../../checks.js';
import { folderOf } from '../../hierarchy.js';
import { factsOf } from '../../stages.js';

/** One thing that has to hold of an item. The doctor reports what a rule finds, and a gate refuses on it. */
export type ItemCheck = (graph: Graph, item: Item) => Finding[];

export function all(...rules: ItemCheck[]): ItemCheck {
  return (graph, item) => rules.flatMap((rule) => rule(graph, item));
}

export function when(applies: (item: Item, graph: Graph) => boolean, ...rules: ItemCheck[]): ItemCheck {
  return (graph, item) => (applies(item, graph) ? all(...rules)(graph, item) : []);
}

/** Holds rules against the items that are related to one. */
export function over(
  related: (graph: Graph, item: Item) => readonly Item[] | Item | undefined,
  ...rules: ItemCheck[]
): ItemCheck {
  return (graph, item) => [related(graph, item) ?? []].flat().flatMap((other) => all(...rules)(graph, other));
}

/** What the reader found of one check in an item's own file. */
export function reported(check: Check): ItemCheck {
  return (graph, { source }) =>
    (graph.fileReports.get(source?.path ?? '')?.findings ?? []).filter((each) => each.check === check);
}

/** A file that cannot be read keeps its old items, which say nothing of what it holds now. */
export const readable: ItemCheck = (graph, item) => {
  const beside = (factsOf(item)?.documents ?? []).map((name) => `${folderOf(item)}/${name}`);
  return [item.source?.path ?? '', ...beside]
    .flatMap((path) => graph.fileReports.get(path)?.findings ?? [])
    .filter(({ check }) => check === 'UNREADABLE_FILE' || check === 'UNCLOSED_BLOCK');
};

export const noPlaceholders: ItemCheck = (_, item) =>
  (item.semantics.placeholders ?? []).map((source) =>
    finding(
      'PLACEHOLDER',
      { key: item.key, source },
      `${source.path} still has a placeholder.`,
      'Replace each TODO: and {{…}}.',
    ),
  );

export function has(item: Item, document: string): boolean {
  return factsOf(item)?.documents.includes(document) ?? false;
}

/** Only a Keel item has documents to lack. */
export function documents(...names: string[]): ItemCheck {
  return (_, item) =>
    names
      .filter((name) => factsOf(item) && !has(item, name))
      .map((name) =>
        finding(
          'MISSING_DOCUMENT',
          item,
          `${item.key} has no ${name}.`,
          'Write the file, beside the README.',
        ),
      );
}
