import { invalid } from './errors.js';
import type { Source } from './item.js';
import { sameJson, type JsonObject } from './json.js';
import type { Kind } from './kinds.js';

export interface LinkTypeRule {
  /** The end that is upstream, or null when links of this type are not lineage. */
  readonly upstream: 'from' | 'to' | null;
  readonly meaning: string;
  /** The kinds that a bare name at the `to` end is taken to mean, when it fits several items. */
  readonly prefers?: readonly Kind[];
  /** The same for the `from` end. */
  readonly prefersFrom?: readonly Kind[];
}

export const LINK_TYPES = {
  part_of: { upstream: 'to', meaning: 'A requirement of its spec, a criterion of its ticket, and the like.' },
  serves: {
    upstream: 'to',
    meaning: 'A use case serves a market, a spec a use case, a requirement a goal.',
    prefersFrom: ['epic'],
  },
  refines: { upstream: 'to', meaning: 'A requirement spells out another.', prefers: ['requirement'] },
  implements: {
    upstream: 'to',
    meaning: 'A ticket or criterion cites a requirement; code carries out a ticket or requirement.',
    prefers: ['spec', 'requirement', 'ticket'],
  },
  addresses: {
    upstream: 'to',
    meaning: 'A ticket cites a requirement through some of its criteria only.',
    prefers: ['requirement'],
  },
  verifies: { upstream: 'to', meaning: 'A test or evidence proves a ticket, requirement or capability.' },
  provides: { upstream: 'to', meaning: 'Code supplies a capability.', prefers: ['capability'] },
  measures: { upstream: 'to', meaning: 'A benchmark gauges a use case or capability.' },
  requires: { upstream: 'from', meaning: 'A use case is not ready without the other item.' },
  constrains: { upstream: 'from', meaning: 'A principle limits the other item.' },
  includes: { upstream: 'from', meaning: 'A milestone or voyage schedules the other item.' },
  decides: { upstream: 'from', meaning: 'An ADR settles how the other item is done.' },
  affects: { upstream: 'to', meaning: 'A risk, or an item of any other type, puts the other item at stake.' },
  supersedes: { upstream: null, meaning: 'An ADR replaces an earlier one.', prefers: ['adr'] },
  depends_on: { upstream: null, meaning: 'The other item has to be finished first.' },
  informs: { upstream: null, meaning: 'Knowledge bears on the other item.' },
  references: { upstream: null, meaning: 'An item points at another, with no more meant than that.' },
  contains: { upstream: null, meaning: 'An item or a collection groups the other.' },
  mentions: { upstream: null, meaning: 'The text refers to the other item.' },
} as const satisfies Record<string, LinkTypeRule>;

export type LinkType = keyof typeof LINK_TYPES;

/** What the API can say of a link besides its type and its ends. */
export type Wiring = Readonly<{
  outlet?: string;
  inlet?: string;
  /** The key of the collection in which both ends lie. */
  collection?: string;
  bidirectional?: true;
  metadata?: JsonObject;
}>;

/** One statement of a link. Several files, and the API, may state the same link. */
export interface Origin {
  /** Absent when the API stated the link. */
  readonly path?: string;
  readonly line?: number;
  /** The ends as written, kept where they differ from the keys so that they can be resolved again. */
  readonly from?: string;
  readonly to?: string;
  /** The format has no such link: a reader worked it out from the text. */
  readonly inferred?: true;
  /** Nothing says so: the source file changed in the commit that finished the work. */
  readonly history?: true;
  /** The function, class or test case in the source file at the `from` end. Without it, the link is the whole file's. */
  readonly symbol?: string;
  /** The revision or fingerprint of the upstream item that the file cites. That item's own is its field `stamp`. */
  readonly stamp?: string;
  readonly wiring?: Wiring;
  /** An import stated it, so a later import may take it back. */
  readonly imported?: true;
  /** The author's own word for the relation, such as `extends`. Unlike types, labels are an open vocabulary. */
  readonly label?: string;
}

export interface Link {
  readonly type: LinkType;
  readonly from: string;
  readonly to: string;
  /** Never empty. */
  readonly origins: readonly Origin[];
  /** Null until the meaning of its upstream item first changes, or someone confirms it. */
  readonly basis: Basis | null;
}

/** The meaning that a link's upstream item had when the link was last known to be sound. */
export interface Basis {
  readonly meaning: string;
  /** Whether someone said so, as opposed to the link merely having been made then. */
  readonly confirmed: boolean;
}

export function ruleOf(type: LinkType): LinkTypeRule {
  return LINK_TYPES[type];
}

export function linkTypeNamed(name: string): LinkType {
  if (Object.hasOwn(LINK_TYPES, name)) return name as LinkType;
  throw invalid(`There is no link type "${name}". The types are ${Object.keys(LINK_TYPES).join(', ')}.`);
}

export function identityOf(link: Pick<Link, 'type' | 'from' | 'to'>): string {
  return `${link.from}\n${link.type}\n${link.to}`;
}

export function sentenceOf({ from, type, to }: Pick<Link, 'type' | 'from' | 'to'>): string {
  return `${from} ${type} ${to}`;
}

export function sameOrigin(a: Origin, b: Origin): boolean {
  return (
    a.path === b.path &&
    a.line === b.line &&
    a.from === b.from &&
    a.to === b.to &&
    a.label === b.label &&
    a.inferred === b.inferred &&
    a.history === b.history &&
    a.symbol === b.symbol &&
    a.imported === b.imported &&
    a.stamp === b.stamp &&
    sameJson(a.wiring, b.wiring)
  );
}

/** How a link is known, strongest first. */
export const ORIGIN_KINDS = ['STATED', 'INFERRED', 'HISTORY'] as const;
export type OriginKind = (typeof ORIGIN_KINDS)[number];

function kindOfOrigin({ inferred, history }: Origin): OriginKind {
  return history ? 'HISTORY' : inferred ? 'INFERRED' : 'STATED';
}

/** The strongest of the ways in which a link is known. */
export function originKindOf({ origins }: Link): OriginKind {
  if (origins.length === 1) return kindOfOrigin(origins[0] as Origin);
  return ORIGIN_KINDS.find((kind) => origins.some((origin) => kindOfOrigin(origin) === kind)) ?? 'STATED';
}

export function strongestOrigins(link: Link): readonly Origin[] {
  const strongest = originKindOf(link);
  return link.origins.length === 1
    ? link.origins
    : link.origins.filter((origin) => kindOfOrigin(origin) === strongest);
}

export function weakestOf(kinds: readonly OriginKind[]): OriginKind {
  return ORIGIN_KINDS.findLast((kind) => kinds.includes(kind)) ?? 'STATED';
}

/** Whether the API stated a link, other than by an import. */
export function isMadeByHand({ path, imported }: Origin): boolean {
  return path === undefined && !imported;
}

export function sameOrigins(a: readonly Origin[], b: readonly Origin[]): boolean {
  return a.length === b.length && a.every((origin, i) => sameOrigin(origin, b[i] as Origin));
}

export function sameLink(a: Link, b: Link): boolean {
  const [x, y] = [a.basis, b.basis];
  return x?.meaning === y?.meaning && x?.confirmed === y?.confirmed && sameOrigins(a.origins, b.origins);
}

export function wiringOf(link: Link | undefined): Wiring | undefined {
  return link?.origins.find(({ wiring }) => wiring)?.wiring;
}

export function upstreamKeyOf(link: Link): string | null {
  const end = ruleOf(link.type).upstream;
  return end && link[end];
}

export function sourceOf({ path, line }: Origin): Source | null {
  return path === undefined ? null : { path, line: line ?? 1 };
}

export function labelsOf({ origins }: Link): string[] {
  return [...new Set(origins.flatMap(({ label }) => label ?? []))];
}

export function sourcesOf(link: Link): Source[] {
  return link.origins.flatMap((origin) => sourceOf(origin) ?? []);
}

/**
 * Whether a link rests on what its upstream item says, and so becomes suspect when that changes. Being part of
 * something does not, nor does being listed by it.
 */
export function restsOnUpstream({ type, origins }: Link): boolean {
  // Nobody vouched for what history shows, so there is nothing to confirm.
  if (origins.every(({ history }) => history)) return false;
  return ruleOf(type).upstream !== null && !['part_of', 'addresses', 'includes', 'requires'].includes(type);
}
