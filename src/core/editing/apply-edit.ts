import type { Changes } from '../../model/delta.js';
import { NO_CHANGES } from '../../model/delta.js';
import { filePatternIn, foldersAbove } from '../../model/file-patterns.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { aliasesOf, aliasOf, kindOf, nameOf } from '../../model/keys.js';
import { sourceOf, type Link, type Origin } from '../../model/link.js';
import { compareText, groupBy, unique } from '../../model/lists.js';
import { forEachSteps, runSync, type Steps } from '../../model/scheduler.js';
import { PLAIN } from '../../model/semantics.js';
import type { Draft } from './draft.js';
import { Linker, type Statement } from './linker.js';

export interface Edit {
  readonly items?: Changes<Item>;
  /** Statements to take back: those of `links` that `test` picks. */
  readonly withdrawn?: { readonly links: Iterable<Link>; readonly test: (origin: Origin) => boolean };
  readonly stated?: readonly Statement[];
  /** Keys whose links may now resolve otherwise, though their items have not come or gone. */
  readonly relink?: readonly string[];
}

/**
 * Applies an edit with all that follows from it. Afterwards every link is resolved as if it had just been
 * stated, so the graph depends on what is stated and not on the order in which that arrived.
 */
export function applyEdit(draft: Draft, edit: Edit): void {
  runSync(applyEditSteps(draft, edit));
}

/** `settle`, in steps. */
export function* applyEditSteps(draft: Draft, edit: Edit): Steps {
  const links = yield* applyAndRelinkSteps(draft, edit);
  const items = edit.items ?? NO_CHANGES;
  const touched = [
    ...[...links.removed, ...links.added].filter(({ type }) => type === 'provides').map(({ to }) => to),
    ...[...items.removed, ...items.added].filter(({ kind }) => kind === 'capability').map(({ key }) => key),
  ];
  if (touched.length > 0)
    yield* applyAndRelinkSteps(draft, { items: yield* impliedCapabilitiesSteps(draft, touched) });
}

function* applyAndRelinkSteps(
  draft: Draft,
  { items = NO_CHANGES, withdrawn, stated = [], relink = [] }: Edit,
): Steps<Changes<Link>> {
  const before = draft.graph;
  yield* draft.applySteps({ items });
  const { graph } = draft;
  const linker = new Linker(graph);
  yield* forEachSteps(withdrawn?.links ?? [], (link) =>
    linker.withdraw(link, withdrawn?.test ?? everyOrigin),
  );

  const cameOrWent = [
    ...items.added.filter(({ key }) => !before.item(key)),
    ...items.removed.filter(({ key }) => !graph.item(key)),
  ];
  const keys = [
    ...cameOrWent.flatMap(({ key, wantedKey }) => (wantedKey === null ? key : [key, wantedKey])),
    ...relink,
  ];
  // A pattern comes back once for each file that it matched.
  const again = new Map<string, Statement>();
  const affected = before.pages.length === 0 ? [] : yield* affectedLinksSteps(graph, keys);
  yield* forEachSteps(affected, (link) => {
    for (const statement of linker.withdraw(link, everyOrigin))
      again.set(JSON.stringify(statement), statement);
  });
  yield* forEachSteps(again.values(), (statement) => linker.state(statement));
  yield* forEachSteps(stated, (statement) => linker.state(statement));

  const links = yield* linker.changesSteps();
  yield* draft.applySteps({ links });
  return links;
}

const everyOrigin = (): boolean => true;

/** The links that could resolve otherwise, now that the items at these keys have come or gone. */
function* affectedLinksSteps(graph: Graph, keys: readonly string[]): Steps<Set<Link>> {
  const { catalog } = graph;
  const affected = new Set<Link>();
  yield* forEachSteps(new Set(keys.flatMap(aliasesOf)), (alias) => {
    for (const key of catalog.byAlias.get(alias)) {
      // A link that a displaced item's own file states was written with the key that the item wants.
      for (const each of [key, ...catalog.byWantedKey.get(key)]) {
        for (const link of [...graph.linksFrom(each), ...graph.linksTo(each)]) affected.add(link);
      }
    }
  });
  const paths = keys.filter((key) => /^(code|test):/.test(key)).map(nameOf);
  const bases = new Set(paths.flatMap((path) => [...foldersAbove(path), path]));
  for (const key of new Set([...bases].flatMap((base) => catalog.byPatternBase.get(base)))) {
    for (const link of graph.linksTo(key)) {
      if (link.origins.some((origin) => filePatternIn(origin.from) !== undefined)) affected.add(link);
    }
  }
  return affected;
}

/** A capability that code provides exists even if nothing declares it, for as long as some code provides it. */
function* impliedCapabilitiesSteps(draft: Draft, touched: readonly string[]): Steps<Changes<Item>> {
  const { graph } = draft;
  const removed: Item[] = [];
  const added: Item[] = [];
  yield* forEachSteps(unique(touched.map(aliasOf)), (alias) => {
    const keys = graph.catalog.byAlias.get(alias).filter((key) => kindOf(key) === 'capability');
    const present = graph.itemsAt(keys);
    removed.push(...present.filter((item) => item.implied));
    if (present.some((item) => !item.implied)) return;

    const statements = keys
      .flatMap((key) => graph.linksTo(key, 'provides'))
      .flatMap((link) =>
        link.origins.map((origin) => ({ key: origin.to ?? link.to, source: sourceOf(origin) })),
      )
      .filter(({ key }) => kindOf(key) === 'capability')
      .sort(
        ({ source: a }, { source: b }) =>
          compareText(a?.path ?? '', b?.path ?? '') || (a?.line ?? 0) - (b?.line ?? 0),
      );
    for (const [key, [first]] of groupBy(statements, (statement) => statement.key)) {
      const name = nameOf(key);
      added.push(
        draft.stamp(
          {
            key,
            kind: 'capability',
            title: name.slice(name.indexOf('/') + 1) || name,
            status: null,
            phase: null,
            fields: {},
            semantics: PLAIN,
            ...draft.keepBody(null),
            source: first?.source ?? null,
            wantedKey: null,
            implied: true,
          },
          graph.item(key) ?? draft.base.item(key),
        ),
      );
    }
  });
  return { removed, added };
}
