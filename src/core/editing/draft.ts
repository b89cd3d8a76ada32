import { randomUUID } from 'node:crypto';
import { type FindBlobs } from '../../model/blob.js';
import { NO_CHANGES, type Delta } from '../../model/delta.js';
import { invalid } from '../../model/errors.js';
import { fieldProblems } from '../../model/fields.js';
import type { Graph } from '../../model/graph.js';
import { sameContent, type Content, type Item } from '../../model/item.js';
import { checkStorable, type JsonObject } from '../../model/json.js';
import { checkKey, itemNameOf, prefixOf } from '../../model/keys.js';
import { isKind, type Kind } from '../../model/kinds.js';
import { type Link } from '../../model/link.js';
import { digestOf, withoutStanding, wordingOf } from '../../model/meaning.js';
import { runSync, type Steps } from '../../model/scheduler.js';
import { checkStructure } from '../../model/type-definitions.js';
import { withBases } from './link-basis.js';

/** An item before a draft has given it an id, a version and its times. */
export type Proposal = Content &
  Pick<Item, 'key' | 'kind' | 'semantics' | 'source' | 'wantedKey' | 'implied'>;

/** What lasts of an item from one version to the next. */
type Lineage = Pick<Item, 'id' | 'version' | 'createdAt'>;

export interface ProjectSettings {
  readonly enforceGates: boolean;
}

/** What stands behind a new status: a gate that has let it pass, another tracker, or only the caller's word. */
export type StatusSource = 'GATE' | 'IMPORT' | 'CALLER';

/** How a feature takes part in edits through the API. A method refuses an edit by throwing. */
export interface EditGuard {
  beforeCreate?(item: Pick<Item, 'key' | 'kind' | 'fields'>): void;
  /** Before an item is updated or deleted. */
  beforeChange?(item: Item): void;
  /** Before a link is created or deleted. */
  beforeLinkChange?(graph: Graph, link: Pick<Link, 'type' | 'from' | 'to'>): void;
  /** Gives the item to store in place of `after`. */
  onUpdate?(draft: Draft, before: Item, after: Item, source: StatusSource): Item;
  /** Once for each commit, a sync included, under the project's lock. It may edit the draft further. */
  beforeCommit?(draft: Draft, findBlobs: FindBlobs): Promise<void>;
}

/**
 * The next revision of a project while it is being made. Nothing is stored unless the whole of it is.
 *
 * Invariant: `base` never changes, and a commit is the difference between `base` and `graph`. So every change has to
 * go through `apply`, and one that adds or removes items through `applyEdit`, which resolves their links again. An
 * item that is made without `stamp` gets a wrong id or version.
 */
export class Draft {
  graph: Graph;
  /** The text of the bodies that this draft brings, by digest. */
  readonly bodies = new Map<string, string>();
  /** Whether values come from a table, where a number is text until its field's type says otherwise. */
  fromText = false;
  /** The last version of each item that a file once held and now brings back, as after a change of branch. */
  departed: ReadonlyMap<string, Item> = new Map();
  /** Whether to note what items meant before they changed. A replay of git's history does not, as a fresh sync cannot. */
  keepsBases = true;
  /** Hears of the items that each change adds. */
  onItems?: (added: readonly Item[]) => void;
  #serial = 0;

  constructor(
    readonly base: Graph,
    /** The time of the commit, in milliseconds since the epoch. */
    readonly time: number,
    readonly settings: ProjectSettings = { enforceGates: false },
    readonly guards: readonly EditGuard[] = [],
  ) {
    this.graph = base;
  }

  get revision(): number {
    return this.base.revision + 1;
  }

  apply(changes: Partial<Delta>): void {
    runSync(this.applySteps(changes));
  }

  /** `apply`, in steps. */
  *applySteps(changes: Partial<Delta>): Steps {
    const { items, links } = this.keepsBases
      ? withBases(this.graph, changes.items, this.departed)
      : { items: changes.items ?? NO_CHANGES, links: [] };
    this.onItems?.(items.added);
    this.graph = yield* this.graph.withSteps({ ...changes, items }, this.revision);
    // A link that these changes replace has been given its basis by them.
    const untouched = links.filter(([old]) => this.graph.link(old.type, old.from, old.to) === old);
    if (untouched.length === 0) return;
    const based = { removed: untouched.map(([old]) => old), added: untouched.map(([, next]) => next) };
    this.graph = yield* this.graph.withSteps({ links: based }, this.revision);
  }

  /** Keeps a body for the commit to store, and gives the digests that stand for it. */
  keepBody(body: string | null | undefined, kind?: Kind): Pick<Content, 'bodyDigest' | 'wordingDigest'> {
    if (body === null || body === undefined) return { bodyDigest: null, wordingDigest: null };
    const bodyDigest = digestOf(body);
    this.bodies.set(bodyDigest, body);
    const wording = wordingOf(kind === 'adr' ? withoutStanding(body) : body);
    return {
      bodyDigest,
      wordingDigest: wording === '' ? null : wording === body ? bodyDigest : digestOf(wording),
    };
  }

  /** A name that sorts after all that earlier edits of this project were given. */
  nextId(): string {
    return `${String(this.revision).padStart(10, '0')}-${String(this.#serial++).padStart(6, '0')}`;
  }

  /**
   * Makes an item of a proposal, as the next version of `previous`. The version rises once in a commit,
   * however many edits touch the item, and only if its content changed.
   */
  stamp(proposal: Proposal, previous: Lineage | undefined): Item {
    const committed = this.base.item(proposal.key);
    const stored = committed?.id === previous?.id ? committed : undefined;
    const unchanged = stored !== undefined && sameContent(stored, proposal);
    const madeInThisDraft = !stored && previous === this.graph.item(proposal.key);
    return {
      id: previous?.id ?? randomUUID(),
      key: proposal.key,
      kind: proposal.kind,
      title: proposal.title,
      status: proposal.status,
      phase: proposal.phase,
      fields: proposal.fields,
      bodyDigest: proposal.bodyDigest,
      wordingDigest: proposal.wordingDigest,
      version: unchanged ? stored.version : madeInThisDraft ? 1 : ((stored ?? previous)?.version ?? 0) + 1,
      semantics: proposal.semantics,
      source: proposal.source,
      wantedKey: proposal.wantedKey,
      implied: proposal.implied,
      createdAt: previous?.createdAt ?? this.time,
      // A source file's text is not stored, but a test result has to know when it last changed.
      updatedAt:
        unchanged && stored.semantics.hash === proposal.semantics.hash ? stored.updatedAt : this.time,
    };
  }
}

interface ItemText {
  readonly key: string;
  readonly title: string;
  readonly status?: string | null;
  readonly body?: string | null;
  readonly fields?: JsonObject | null;
}

/** The rules that an item has to meet, whether a file or the API writes it. Gives its kind. */
export function checkItem(
  { key, title, status, body, fields }: ItemText,
  isKnown: (kind: string) => boolean = isKind,
): Kind {
  const kind = prefixOf(key);
  if (!isKnown(kind)) throw invalid(`The key "${key}" does not start with a kind.`);
  checkKey(key, itemNameOf(key));
  if (title.trim() === '') throw invalid(`The title of ${key} is empty.`);
  checkStorable(`The title of ${key}`, title);
  checkStorable(`The status of ${key}`, status);
  checkStorable(`The body of ${key}`, body);
  checkStorable(`A field of ${key}`, fields);
  const problems = fields ? fieldProblems(kind, fields) : [];
  if (problems.length > 0) throw invalid(`In ${key}, ${problems.map(({ message }) => message).join('; ')}.`);
  checkStructure(kind, key, fields ?? {});
  return kind;
}
