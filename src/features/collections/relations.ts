// The rules that span items. A commit is checked by them, and so is the whole graph when findings are asked for.
import { COLLECTION_LIMITS } from '../../model/collection-limits.js';
import { quoted, violation, type Violation } from '../../model/conformance.js';
import { type Graph } from '../../model/graph.js';
import { textField, type Item } from '../../model/item.js';
import { itemNameOf } from '../../model/keys.js';
import { sentenceOf, wiringOf, type Link } from '../../model/link.js';
import { entryOf, groupBy, listed, unique } from '../../model/lists.js';
import { perGraph } from '../../model/per-graph.js';
import { candidatesFor, plainReference } from '../../model/references.js';
import { definitionFor, definitionIn, typeOf, type Inlet } from '../../model/type-definitions.js';
import { own } from '../../model/typed-values.js';
import { ancestorsOf, itemKeysIn, kindCountsIn, liesWithin, parentOf } from './nesting.js';

/** The items that the value of a reference field could mean. */
export function referents(graph: Graph, written: string, kinds: readonly string[]): Item[] {
  const byId = graph.itemById(written.toLowerCase());
  const found = byId ? [byId] : candidatesFor(graph, plainReference(written), kinds);
  return found.filter(({ kind }) => kinds.length === 0 || kinds.includes(kind));
}

export function referenceViolations(graph: Graph, { key, conformance }: Item): Violation[] {
  return (conformance?.references ?? []).flatMap(({ field, target, kinds }) => {
    const found = referents(graph, target, kinds).map((item) => item.key);
    if (found.length === 1) return [];
    const fault =
      found.length > 1 ? `could mean ${listed(found)}` : `names no ${kinds.join(' or ') || 'item'}`;
    return violation(key, field, 'REFERENCE_NOT_FOUND', `${field} is ${quoted(target)}, which ${fault}.`, {
      expected: kinds.length > 0 ? { kinds } : 'REFERENCE',
      actual: target,
    });
  });
}

const holders = perGraph(() => new Map<string, Map<unknown, Item[]>>());

export function uniqueViolations(graph: Graph, item: Item): Violation[] {
  const { key, kind } = item;
  const type = typeOf(graph, item);
  return (type ? definitionIn(type).fields : []).flatMap(({ name = '', unique: scope }) => {
    const actual = own(item.fields, name);
    if (!scope || actual === undefined) return [];
    const places =
      kind === 'collection'
        ? [textField(item, 'parent') ?? []].flat()
        : graph.placementsOf(key).map((each) => each.collection);
    return (scope === 'PROJECT' ? [null] : unique(places)).flatMap((place) => {
      const byValue = entryOf(holders(graph), `${place}\n${type?.key}\n${name}`, () => {
        const near =
          place === null || kind === 'collection'
            ? graph.indexed(kind)
            : graph.itemsAt(itemKeysIn(graph, place, 0));
        const peers = near.filter(
          (each) => typeOf(graph, each) === type && (place === null || liesWithin(graph, each.key, place)),
        );
        return groupBy(peers, (each) => own(each.fields, name));
      });
      const other = byValue.get(actual)?.find((each) => each.key !== key);
      if (!other) return [];
      const message = `${name} must be unique in ${place ?? 'the project'}, but ${other.key} also has ${quoted(actual)}.`;
      return violation(key, name, 'CONSTRAINT_VIOLATION', message, { expected: { unique: scope }, actual });
    });
  });
}

export function linksInto(graph: Graph, key: string, inlet: string): Link[] {
  return graph.linksTo(key).filter((link) => wiringOf(link)?.inlet === inlet);
}

export function unlinkedInlets(graph: Graph, item: Item): Inlet[] {
  return (definitionFor(graph, item)?.inlets ?? []).filter(
    ({ name, required }) =>
      required && !linksInto(graph, item.key, name).some(({ from }) => graph.item(from)),
  );
}

export function wiringViolations(graph: Graph, link: Link): Violation[] {
  const { outlet, inlet: inletName, collection } = wiringOf(link) ?? {};
  const found: Violation[] = [];
  const fail = (
    field: string,
    fault: string,
    expected: Violation['expected'],
    actual: Violation['actual'],
  ): void => {
    const message = `In the link "${sentenceOf(link)}", ${fault}.`;
    found.push(violation(link.to, field, 'CONSTRAINT_VIOLATION', message, { expected, actual }));
  };
  for (const key of [link.from, link.to]) {
    if (collection !== undefined && !liesWithin(graph, key, collection))
      fail('collection', `${key} is not in ${collection}`, collection, key);
  }
  const source = graph.item(link.from);
  const offered = definitionFor(graph, source)?.outlet;
  if (outlet !== undefined && outlet !== offered?.name)
    fail('outlet', `${link.from} has no outlet "${outlet}"`, offered?.name ?? null, outlet);
  if (inletName === undefined) return found;

  const inlets = definitionFor(graph, graph.item(link.to))?.inlets ?? [];
  const inlet = inlets.find(({ name }) => name === inletName);
  if (!inlet) {
    fail(
      'inlet',
      `${link.to} has no inlet "${inletName}"`,
      inlets.map(({ name }) => name),
      inletName,
    );
    return found;
  }
  const { accepts, dataType, multiple } = inlet;
  const sorts = source ? [source.kind, itemNameOf(typeOf(graph, source)?.key ?? '')] : [];
  if (accepts && !accepts.some((sort) => sorts.includes(sort)))
    fail(
      'inlet',
      `the inlet ${inletName} accepts only ${accepts.join(', ')}`,
      { accepts },
      source?.kind ?? null,
    );
  if (dataType !== undefined && dataType !== offered?.dataType)
    fail(
      'inlet',
      `the inlet ${inletName} takes ${dataType}, but ${link.from} gives ${offered?.dataType ?? 'no data type'}`,
      dataType,
      offered?.dataType ?? null,
    );
  const other = multiple
    ? undefined
    : linksInto(graph, link.to, inletName).find((each) => each.from !== link.from || each.type !== link.type);
  if (other)
    fail(
      'inlet',
      `the inlet ${inletName} takes one link, and has one from ${other.from}`,
      { multiple: false },
      other.from,
    );
  return found;
}

export function nestingViolations(graph: Graph, collection: Item): Violation[] {
  const { key, fields } = collection;
  const ancestors = ancestorsOf(graph, collection);
  const [parent = null, type = null] = [fields.parent, fields.collection_type];
  const faults: [boolean, string, Violation['type'], string][] = [
    [
      parent !== null && !parentOf(graph, collection),
      'parent',
      'REFERENCE_NOT_FOUND',
      `It lies in ${quoted(parent)}, which would not exist.`,
    ],
    [
      type !== null && typeOf(graph, collection)?.kind !== 'collection_type',
      'collection_type',
      'REFERENCE_NOT_FOUND',
      `Its type is ${quoted(type)}, which would not exist.`,
    ],
    [ancestors.includes(collection), 'parent', 'CONSTRAINT_VIOLATION', 'It would lie within itself.'],
    [
      ancestors.length >= COLLECTION_LIMITS.collectionDepth,
      'parent',
      'VALUE_OUT_OF_RANGE',
      `Collections nest ${COLLECTION_LIMITS.collectionDepth} deep at most.`,
    ],
  ];
  const [, field, sort, message] = faults.find(([applies]) => applies) ?? [];
  return field && sort && message ? [violation(key, field, sort, message, { actual: fields[field] })] : [];
}

const definers = perGraph((graph) =>
  groupBy(
    graph
      .indexed('collection_type')
      .flatMap((type) => definitionIn(type).definedItemTypes.map((kind) => ({ kind, type }))),
    ({ kind }) => kind,
  ),
);

/** Whether what lies in a collection may lie there, and lie there together. */
export function contentViolations(graph: Graph, collection: Item): Violation[] {
  const { allowedItemTypes: allowed, coexistence = [] } = definitionFor(graph, collection) ?? {};
  if (!allowed && coexistence.length === 0 && definers(graph).size === 0) return [];
  const counts = kindCountsIn(graph, collection.key);
  const around = [collection, ...ancestorsOf(graph, collection)].map((each) => typeOf(graph, each));
  const broken = (message: string, expected: Violation['expected'], actual: Violation['actual']): Violation =>
    violation(collection.key, null, 'CONSTRAINT_VIOLATION', message, { expected, actual });

  const strangers = [...counts.keys()].flatMap((kind) => {
    const owners = (definers(graph).get(kind) ?? []).map(({ type }) => type);
    if (owners.length > 0 && !owners.some((type) => around.includes(type))) {
      const keys = owners.map(({ key }) => key);
      return broken(
        `Items of the kind ${kind} belong within a collection of ${keys.join(' or ')}.`,
        { types: keys },
        kind,
      );
    }
    if (!allowed || allowed.includes(kind) || owners.some((type) => type === around[0])) return [];
    return broken(
      `It takes no ${kind}, only ${allowed.join(', ') || 'the kinds that its type defines'}.`,
      { allowedItemTypes: allowed },
      kind,
    );
  });
  const clashes = coexistence.flatMap(({ kind, excludes, requires, max = Infinity }) => {
    const count = counts.get(kind) ?? 0;
    if (count === 0) return [];
    return [
      ...excludes
        .filter((other) => counts.has(other))
        .map((other) => broken(`It cannot hold both ${kind} and ${other}.`, { excludes }, other)),
      ...requires
        .filter((other) => !counts.has(other))
        .map((other) => broken(`It cannot hold ${kind} without ${other}.`, { requires }, kind)),
      ...(count > max ? [broken(`It holds ${max} of the kind ${kind} at most.`, { max }, count)] : []),
    ];
  });
  return [...strangers, ...clashes];
}
