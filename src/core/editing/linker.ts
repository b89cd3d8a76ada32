import type { Changes } from '../../model/delta.js';
import { filePatternIn } from '../../model/file-patterns.js';
import type { Graph } from '../../model/graph.js';
import { displacedKey, kindOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import type { Link, LinkType, Origin } from '../../model/link.js';
import { identityOf, isMadeByHand, ruleOf, sameOrigin, sameOrigins, wiringOf } from '../../model/link.js';
import { compareText, entryOf } from '../../model/lists.js';
import { candidatesFor, filesFor } from '../../model/references.js';
import { forEachSteps, type Steps } from '../../model/scheduler.js';

/** A link as someone wrote it: both ends are plain references. Without a path, the API wrote it. */
export interface Statement extends Origin {
  readonly type: LinkType;
  readonly from: string;
  readonly to: string;
}

interface OpenLink {
  readonly before: Link | undefined;
  readonly link: Link & { origins: Origin[] };
}

/**
 * Turns statements (references as they were written) into links between keys, and back, against the items of one graph.
 *
 * Invariant: a link's origins hold all that is needed to state it again, so that it can be resolved anew when an item
 * comes or goes. A property of a statement that `state` does not copy to its origin is lost at that moment. The graph
 * must have its final items before a linker is made for it.
 */
export class Linker {
  readonly #open = new Map<string, OpenLink>();

  constructor(private readonly graph: Graph) {}

  state({
    type,
    from,
    to,
    path,
    line,
    inferred,
    history,
    imported,
    symbol,
    stamp,
    label,
    wiring: given,
  }: Statement): void {
    const toKey = this.#resolve(to, path, ruleOf(type).prefers);
    for (const fromKey of this.#resolveFrom(type, from, path)) {
      const { link, before } = this.#openLink(type, fromKey, toKey);
      // What was made by hand needs no second statement, so importing an export changes nothing.
      if (imported && link.origins.some(isMadeByHand)) continue;
      // The API stating a link again, as an import does, leaves it wired as it was.
      const wiring = given ?? (path === undefined ? wiringOf(before) : undefined);
      const origin: { -readonly [Key in keyof Origin]: Origin[Key] } =
        path === undefined ? {} : { path, line };
      if (from !== fromKey) origin.from = from;
      if (to !== toKey) origin.to = to;
      if (inferred) origin.inferred = inferred;
      if (history) origin.history = history;
      if (imported) origin.imported = imported;
      if (symbol !== undefined) origin.symbol = symbol;
      if (stamp !== undefined) origin.stamp = stamp;
      if (wiring && Object.keys(wiring).length > 0) origin.wiring = wiring;
      if (label !== undefined) origin.label = label;
      if (!link.origins.some((other) => sameOrigin(other, origin))) link.origins.push(origin);
    }
  }

  /** Takes back the statements of a link that `test` picks, and gives them as they were written. */
  withdraw({ type, from, to }: Link, test: (origin: Origin) => boolean): Statement[] {
    const { link } = this.#openLink(type, from, to);
    const withdrawn = link.origins.filter(test);
    link.origins = link.origins.filter((origin) => !test(origin));
    return withdrawn.map((origin) => ({ type, from, to, ...origin }));
  }

  *changesSteps(): Steps<Changes<Link>> {
    const removed: Link[] = [];
    const added: Link[] = [];
    yield* forEachSteps(this.#open.values(), ({ before, link }) => {
      link.origins = link.origins.toSorted(compareOrigins);
      if (before && sameOrigins(before.origins, link.origins)) return;
      if (before) removed.push(before);
      if (link.origins.length > 0) added.push(link);
    });
    return { removed, added };
  }

  #openLink(type: LinkType, from: string, to: string): OpenLink {
    return entryOf(this.#open, identityOf({ type, from, to }), () => {
      const before = this.graph.link(type, from, to);
      return {
        before,
        link: { type, from, to, origins: before?.origins.slice() ?? [], basis: before?.basis ?? null },
      };
    });
  }

  #resolveFrom(type: LinkType, reference: string, path: string | undefined): string[] {
    const pattern = filePatternIn(reference);
    if (pattern === undefined) return [this.#resolve(reference, path, ruleOf(type).prefersFrom)];
    const keys = filesFor(this.graph, pattern).map((file) => file.key);
    return keys.length > 0 ? keys : [`${type === 'verifies' ? 'test' : 'code'}:${pattern}`];
  }

  /** The key that a reference names. One that names nothing, or several things, gets a key with no item. */
  #resolve(reference: string, path: string | undefined, prefers?: readonly Kind[]): string {
    const [item, ...others] = candidatesFor(this.graph, reference, prefers);
    if (others.length > 0) return reference;
    if (!item) {
      const guess = reference.includes('#') ? 'requirement' : prefers?.[0];
      return guess && !kindOf(reference) ? `${guess}:${reference}` : reference;
    }
    // A file that lost its key to another still means its own item by it.
    const contested = path !== undefined && this.graph.catalog.byWantedKey.get(item.key).length > 0;
    return ((contested && this.graph.item(displacedKey(item.key, path))) || item).key;
  }
}

function compareOrigins(a: Origin, b: Origin): number {
  return (
    compareText(a.path ?? '', b.path ?? '') ||
    (a.line ?? 0) - (b.line ?? 0) ||
    compareText(a.label ?? '', b.label ?? '') ||
    compareText(a.symbol ?? '', b.symbol ?? '') ||
    compareText(a.from ?? '', b.from ?? '') ||
    compareText(a.to ?? '', b.to ?? '') ||
    Number(a.inferred ?? false) - Number(b.inferred ?? false) ||
    Number(a.history ?? false) - Number(b.history ?? false) ||
    Number(a.imported ?? false) - Number(b.imported ?? false)
  );
}
