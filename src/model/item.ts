import type { Conformance } from './conformance.js';
import { sameJson, type Json, type JsonObject } from './json.js';
import type { Kind } from './kinds.js';
import { unique } from './lists.js';
import type { Phase } from './phases.js';
import type { Semantics } from './semantics.js';

/** A place in the repository. The path is relative to its root, with forward slashes; lines count from 1. */
export interface Source {
  readonly path: string;
  readonly line: number;
}

/** What an item says. A change to any of this makes a new version. */
export interface Content {
  readonly title: string;
  readonly status: string | null;
  readonly phase: Phase | null;
  readonly fields: JsonObject;
  /** Stands for the body, which stays in Postgres. Null when there is none. */
  readonly bodyDigest: string | null;
  /** Stands for the body's wording: it stays the same when only white space or ticks in check boxes change. */
  readonly wordingDigest: string | null;
}

export interface Item extends Content {
  readonly id: string;
  readonly key: string;
  readonly kind: Kind;
  readonly version: number;
  readonly semantics: Semantics;
  /** Null when the API owns the item. */
  readonly source: Source | null;
  /** The key that the item's file gives it, when another item holds that key. */
  readonly wantedKey: string | null;
  /** Nothing declares the item: it exists because of a link, as a capability does once code provides it. */
  readonly implied: boolean;
  /** For a principle or an accepted decision whose meaning has changed without leave: the meaning that it should have. */
  readonly basis?: string | null;
  /** For an item that has a type: what checking it against that type found. */
  readonly conformance?: Conformance | null;
  /** Milliseconds since the epoch. */
  readonly createdAt: number;
  readonly updatedAt: number;
}

export function sameContent(a: Content, b: Content): boolean {
  return (
    a.title === b.title &&
    a.status === b.status &&
    a.phase === b.phase &&
    a.bodyDigest === b.bodyDigest &&
    sameJson(a.fields, b.fields)
  );
}

/** What differs: `title`, `status`, `body` or `fields.<name>`. */
export function changedParts(before: Content, after: Content): string[] {
  const names = unique([...Object.keys(before.fields), ...Object.keys(after.fields)]).sort();
  return [
    ...(before.title === after.title ? [] : ['title']),
    ...(before.status === after.status && before.phase === after.phase ? [] : ['status']),
    ...(before.bodyDigest === after.bodyDigest ? [] : ['body']),
    ...names
      .filter((name) => !sameJson(before.fields[name], after.fields[name]))
      .map((name) => `fields.${name}`),
  ];
}

export function sameItem(a: Item, b: Item): boolean {
  return (
    a.id === b.id &&
    a.version === b.version &&
    a.source?.path === b.source?.path &&
    a.source?.line === b.source?.line &&
    a.wantedKey === b.wantedKey &&
    a.implied === b.implied &&
    sameJson(a.semantics, b.semantics) &&
    (a.basis ?? null) === (b.basis ?? null) &&
    sameJson((a.conformance ?? null) as Json, (b.conformance ?? null) as Json)
  );
}

export function textField(item: Item, name: string): string | null {
  const value = item.fields[name];
  return typeof value === 'string' ? value : typeof value === 'number' ? String(value) : null;
}

export function numberField(item: Item, name: string): number | null {
  const value = item.fields[name];
  return typeof value === 'number' ? value : null;
}
