import { violation, type Violation } from '../../model/conformance.js';
import { findingMaker, type CheckTable, type Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { isKind } from '../../model/kinds.js';
import { typeOf } from '../../model/type-definitions.js';
import {
  contentViolations,
  referenceViolations,
  uniqueViolations,
  unlinkedInlets,
  wiringViolations,
} from './relations.js';

export const TYPE_CHECKS = {
  TYPE_VIOLATION: { severity: 'ERROR', meaning: 'An item, link or placement breaks a rule of a type.' },
  UNLINKED_INLET: { severity: 'WARNING', meaning: 'Nothing is linked to an inlet that is required.' },
} as const satisfies CheckTable;

const finding = findingMaker(TYPE_CHECKS);

/** All the ways in which an item, the links to it and what it holds are not as their types say. */
export function violationsOf(graph: Graph, item: Item): Violation[] {
  const { key, kind } = item;
  if (!isKind(kind) && !typeOf(graph, item)) {
    return [
      violation(key, null, 'REFERENCE_NOT_FOUND', `Its type, ${kind}, is not defined.`, { actual: kind }),
    ];
  }
  return [
    ...(item.conformance?.violations ?? []),
    ...referenceViolations(graph, item),
    ...uniqueViolations(graph, item),
    ...graph.linksTo(key).flatMap((link) => wiringViolations(graph, link)),
    ...(kind === 'collection' ? contentViolations(graph, item) : []),
  ];
}

export function typeFindings(graph: Graph): Finding[] {
  if (!graph.catalog.hasStructure) return [];
  return graph.items().flatMap((item) => [
    ...violationsOf(graph, item).map(({ message, severity }) => ({
      ...finding('TYPE_VIOLATION', item, `${item.key}: ${message}`, 'Correct the item, or change its type.'),
      severity,
    })),
    ...unlinkedInlets(graph, item).map(({ name }) =>
      finding(
        'UNLINKED_INLET',
        item,
        `Nothing is linked to the inlet ${name} of ${item.key}.`,
        `Make a link to it with the inlet "${name}".`,
      ),
    ),
  ]);
}
