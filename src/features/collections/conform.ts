import { applyEdit } from '../../core/editing/apply-edit.js';
import type { Draft } from '../../core/editing/draft.js';
import { type FindBlobs } from '../../model/blob.js';
import { COLLECTION_LIMITS } from '../../model/collection-limits.js';
import { violation, type Violation } from '../../model/conformance.js';
import type { Delta } from '../../model/delta.js';
import { difference } from '../../model/difference.js';
import { TrkError } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { sameJson } from '../../model/json.js';
import { itemNameOf } from '../../model/keys.js';
import { isKind } from '../../model/kinds.js';
import { wiringOf, type Link } from '../../model/link.js';
import { counted, unique } from '../../model/lists.js';
import {
  definitionFor,
  definitionIn,
  isType,
  itemsOfType,
  refusal,
  scriptsIn,
  typeOf,
} from '../../model/type-definitions.js';
import { definitionViolations, evaluate, matcherFor, type Evaluator } from './evaluate.js';
import { descendantsOf, itemKeysIn, liesWithin } from './nesting.js';
import { react } from './reactions.js';
import {
  contentViolations,
  nestingViolations,
  referenceViolations,
  uniqueViolations,
  wiringViolations,
} from './relations.js';
import { Sandbox } from './sandbox.js';

/**
 * Holds a finished draft to the project's types, whoever made it. It runs under the project's lock, so two writers
 * cannot both pass a rule. What the API wrote is refused with all of its errors. What a file says is kept, and
 * its errors are findings.
 */
export async function conform(draft: Draft, findBlobs: FindBlobs): Promise<void> {
  const { base } = draft;
  if (!base.catalog.hasStructure) return;
  const sandbox = new Sandbox();
  try {
    const edits = difference(base, draft.graph);
    const edited = edits.items.added.filter((item) => !item.source && isRewritten(base, item));
    const errors = await applyTypes(draft, edits, sandbox, findBlobs);
    const reacting = draft.graph
      .itemsAt(edited.map(({ key }) => key))
      .filter((item) => isRewritten(base, item) && definitionFor(draft.graph, item)?.onChange !== undefined);
    if (errors.length === 0 && reacting.length > 0) {
      const settled = draft.graph;
      for (const item of reacting) await react(draft, sandbox, item);
      const reactions = difference(settled, draft.graph);
      if (reactions.items.added.some(isType))
        throw new TrkError('SCRIPT_FAILED', 'A reaction cannot change a type.');
      errors.push(...(await applyTypes(draft, reactions, sandbox, findBlobs, false)));
    }
    dropOrphans(draft, difference(base, draft.graph));
    const all = errors.concat(relationErrors(draft, edits, difference(base, draft.graph)));
    const written = new Set(edited.map(({ key }) => key));
    const isMismatch = edited.some(isType) && all.some(({ key }) => !written.has(key));
    if (all.length > 0) throw refusal(all, isMismatch ? 'SCHEMA_MISMATCH' : 'VALIDATION_FAILED');
  } finally {
    sandbox.close();
  }
}

function isRewritten(base: Graph, { id, version }: Item): boolean {
  return base.itemById(id)?.version !== version;
}

/** The types that came, changed or went. */
function typesIn({ items }: Delta): Item[] {
  return [
    ...new Map([...items.removed, ...items.added].filter(isType).map((type) => [type.key, type])).values(),
  ];
}

/** The API's items that an edit answers for: those that it wrote, and those of a type that it wrote. */
function answerable({ base, graph }: Draft, delta: Delta): Set<string> {
  const retyped = typesIn(delta).flatMap((type) => (type.source ? [] : itemsOfType(graph, type)));
  const written = delta.items.added.filter((item) => isRewritten(base, item));
  return new Set([...written, ...retyped].flatMap(({ key, source }) => (source ? [] : key)));
}

/** Gives items their defaults, computed fields and conformance, and gives the errors that refuse the commit. */
async function applyTypes(
  draft: Draft,
  delta: Delta,
  sandbox: Sandbox,
  findBlobs: FindBlobs,
  migrates = true,
): Promise<Violation[]> {
  const { base, graph } = draft;
  const changed = delta.items.added.filter(isType);
  const refilled = collectionsRefilled(graph, delta).filter((each) => {
    const definition = definitionFor(graph, each);
    return definition && scriptsIn(definition).length > 0;
  });
  const subjects = unique([
    ...delta.items.added,
    ...typesIn(delta).flatMap((type) => itemsOfType(graph, type)),
    ...refilled,
  ]).filter((item) => !isType(item) && (item.conformance ?? typeOf(graph, item)));
  const types = unique([...changed, ...subjects.flatMap((item) => typeOf(graph, item) ?? [])]).filter(isType);
  const hashes = [...types, ...subjects].flatMap(
    ({ fields }) => JSON.stringify(fields).match(/\b[\da-f]{64}\b/g) ?? [],
  );
  const evaluator: Evaluator = {
    base,
    graph,
    sandbox,
    migrates,
    matches: await matcherFor(types.map(definitionIn)),
    blobs: await findBlobs(unique(hashes)),
  };

  const faults = new Map(types.map((type) => [type, definitionViolations(evaluator, type)]));
  for (const type of changed.filter(({ source }) => !source)) {
    if (faults.get(type)?.length) throw refusal(faults.get(type) ?? []);
    for (const script of scriptsIn(definitionIn(type))) await sandbox.run(`A script of ${type.key}`, script);
  }
  const next = changed.map((type): Item => {
    const violations = faults.get(type) ?? [];
    return {
      ...type,
      conformance: violations.length > 0 ? { violations, references: [], indexed: [], blobBytes: 0 } : null,
    };
  });
  for (const item of subjects) {
    const type = typeOf(graph, item);
    if (!type || faults.get(type)?.length !== 0) {
      next.push({ ...item, conformance: null });
      continue;
    }
    const { fields, conformance } = await evaluate(evaluator, item, type);
    const stamped = sameJson(fields, item.fields) ? item : draft.stamp({ ...item, fields }, item);
    next.push({ ...stamped, conformance });
  }
  draft.apply({ items: { removed: [...changed, ...subjects], added: next } });
  const refusable = answerable(draft, delta);
  for (const { key } of refilled) refusable.add(key);
  return next
    .flatMap(({ key, conformance }) => (refusable.has(key) ? (conformance?.violations ?? []) : []))
    .filter(({ severity }) => severity === 'ERROR');
}

function collectionsRefilled(graph: Graph, { placements: { removed, added } }: Delta): Item[] {
  const moved = new Set(removed.map(({ id }) => id));
  const cameOrWent = [
    ...added.filter(({ id }) => !moved.has(id)),
    ...removed.filter(({ id }) => !graph.placement(id)),
  ];
  return graph.itemsAt(unique(cameOrWent.map(({ collection }) => collection)));
}

/**
 * Placements go with their collection, or with an item that the API deleted; a file's item may come back. A link
 * that was made within a collection goes when either end leaves it.
 */
function dropOrphans(draft: Draft, { items, placements }: Delta): void {
  const { base } = draft;
  const deleted = items.removed.filter(({ id, source }) => !source && !draft.graph.itemById(id));
  const stranded = unique([
    ...deleted
      .flatMap(({ key }) => [...draft.graph.placementsOf(key), ...draft.graph.placementsIn(key)])
      .filter(({ id }) => base.placement(id)),
    ...placements.added.filter(
      ({ item, collection }) =>
        !draft.graph.item(collection) || (!draft.graph.item(item) && !base.item(item)?.source),
    ),
  ]);
  draft.apply({ placements: { removed: stranded, added: [] } });

  const { graph } = draft;
  const leavers = [
    ...[...placements.removed, ...stranded].map(({ item }) => item),
    ...items.removed.flatMap(({ kind, key }) => (kind === 'collection' ? key : [])),
  ];
  const links = unique(
    unique(leavers).flatMap((key) => [...graph.linksFrom(key), ...graph.linksTo(key)]),
  ).filter((link) => {
    const { collection } = wiringOf(link) ?? {};
    if (
      collection === undefined ||
      collection !== wiringOf(base.link(link.type, link.from, link.to))?.collection
    )
      return false;
    return !liesWithin(graph, link.from, collection) || !liesWithin(graph, link.to, collection);
  });
  if (links.length > 0) applyEdit(draft, { withdrawn: { links, test: ({ path }) => path === undefined } });
}

/** `edits` is what the writer did, and `delta` is that with all that followed from it. */
function relationErrors(draft: Draft, edits: Delta, delta: Delta): Violation[] {
  const { base, graph } = draft;
  const bySync = [...edits.items.added, ...edits.items.removed].some((item) => item.source && !item.implied);
  const written = graph.itemsAt([...answerable(draft, bySync ? edits : delta)]);
  const placed = graph.itemsAt(
    delta.placements.added.flatMap(({ id, item }) => (base.placement(id) ? [] : item)),
  );
  const types = typesIn(delta).filter(({ source }) => !source);

  const reshaped = [...delta.items.removed, ...written].filter(({ kind }) => kind === 'collection');
  const nested = graph.itemsAt(
    unique(reshaped.flatMap(({ key }) => [key, ...descendantsOf(graph, key).map((each) => each.key)])),
  );
  const misnested = nested.flatMap((collection) => nestingViolations(graph, collection));
  if (misnested.length > 0) return misnested;

  const refilled = collectionsRefilled(graph, delta);
  const full = refilled.find(
    ({ key }) =>
      graph.catalog.byCollection.size(key) > COLLECTION_LIMITS.itemsPerCollection &&
      itemKeysIn(graph, key, 0).length > COLLECTION_LIMITS.itemsPerCollection,
  );
  if (full)
    throw new TrkError(
      'CAPACITY_EXCEEDED',
      `${full.key} can hold ${COLLECTION_LIMITS.itemsPerCollection} items at most.`,
    );
  const filled = types.some(({ kind }) => kind === 'collection_type')
    ? graph.indexed('collection')
    : unique([...refilled, ...nested]);

  const isRewired = (link: Link): boolean =>
    !sameJson(wiringOf(link), wiringOf(base.link(link.type, link.from, link.to)));
  const retyped = [...types.flatMap((type) => itemsOfType(graph, type)), ...reshaped];
  const links = unique([
    // A sync moves a link to another key when a reference comes to mean another item. That is a finding at most.
    ...(bySync ? [] : delta.links.added.filter(isRewired)),
    ...retyped
      .flatMap(({ key }) => [...graph.linksFrom(key), ...graph.linksTo(key)])
      .filter(({ from, to }) => graph.item(from) && graph.item(to)),
  ]);
  return [
    ...types.flatMap((type) => stillUsed(graph, type)),
    ...written.flatMap((item) => referenceViolations(graph, item)),
    ...unique([...written, ...placed]).flatMap((item) => uniqueViolations(graph, item)),
    ...filled.flatMap((collection) => contentViolations(graph, collection)),
    ...links.flatMap((link) => wiringViolations(graph, link)),
  ];
}

function stillUsed(graph: Graph, type: Item): Violation[] {
  if (graph.item(type.key) || type.kind !== 'item_type' || isKind(itemNameOf(type.key))) return [];
  const { length } = itemsOfType(graph, type);
  const message = `It still has ${counted(length, 'item')}. Delete those first.`;
  return length === 0
    ? []
    : [violation(type.key, null, 'CONSTRAINT_VIOLATION', message, { expected: 0, actual: length })];
}
