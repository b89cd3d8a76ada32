import { slug } from 'github-slugger';
import { invalid, TrkError } from '../../model/errors.js';
import { amendmentsOf } from '../../model/fields.js';
import type { Item } from '../../model/item.js';
import type { JsonObject } from '../../model/json.js';
import { kindOf, prefixOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import { meaningOf } from '../../model/meaning.js';
import { phaseOf, type Phase } from '../../model/phases.js';
import { itemNamed, itemWithId, kindIn } from '../../model/references.js';
import { PLAIN } from '../../model/semantics.js';
import { applyEdit } from './apply-edit.js';
import { checkItem, type Draft, type StatusSource } from './draft.js';
import { fieldsAfter, type FieldEdit } from './given-fields.js';
import { assignKeys } from './key-conflicts.js';
import { isFrozen } from './link-basis.js';

/** Absent keeps a value, and null clears it. The same holds for each entry of `fields`. */
interface ContentEdit extends FieldEdit {
  readonly status?: string | null;
  readonly phase?: Phase | null;
  readonly body?: string | null;
}

export interface NewItem extends ContentEdit {
  readonly kind: string;
  readonly key?: string | null;
  readonly title: string;
}

/** Either `key` or `id`. */
export interface ItemTarget {
  readonly key?: string | null;
  readonly id?: string | null;
  readonly expectedVersion?: number | null;
}

export interface ItemUpdate extends ItemTarget, ContentEdit {
  readonly title?: string | null;
  /** Why a principle changes. It is added to its amendments. */
  readonly reason?: string | null;
}

export function createItem(draft: Draft, input: NewItem): Item {
  const kind = kindIn(draft.graph, input.kind);
  const key = typeof input.key === 'string' ? keyOfKind(kind, input.key) : freeKey(draft, kind, input.title);
  const fields = fieldsAfter(draft, kind, {}, input);
  checkItem({ ...input, key, fields }, (prefix) => prefix === kind);
  refuseRules(kind, fields);
  for (const guard of draft.guards) guard.beforeCreate?.({ key, kind, fields });
  const holder = draft.graph.item(key);
  if (holder && !holder.implied) {
    const where = holder.source ? `, in ${holder.source.path}` : '';
    throw new TrkError('ALREADY_EXISTS', `There is already an item ${key}${where}.`, { key });
  }
  const status = input.status ?? null;
  const proposal = {
    key,
    kind,
    title: input.title,
    status,
    phase: input.phase ?? phaseOf(kind, status),
    fields,
    semantics: PLAIN,
    ...draft.keepBody(input.body, kind),
    source: null,
    wantedKey: null,
    implied: false,
  };
  applyEdit(draft, { items: assignKeys(draft, [], [proposal]) });
  return itemNamed(draft.graph, key);
}

export function updateItem(draft: Draft, input: ItemUpdate, statusSource: StatusSource = 'CALLER'): Item {
  const item = editable(draft, input);
  if (input.title === null) throw invalid(`The title of ${item.key} cannot be cleared.`);
  const { title = item.title, status = item.status, body } = input;
  const fields = amended(draft, item, fieldsAfter(draft, item.kind, item.fields, input), input.reason);
  checkItem({ key: item.key, title, status, body, fields }, (prefix) => prefix === item.kind);
  refuseRules(item.kind, fields);
  const keepsPhase = input.phase === undefined && status === item.status;
  const phase = keepsPhase ? item.phase : (input.phase ?? phaseOf(item.kind, status));
  const digests = body === undefined ? {} : draft.keepBody(body, item.kind);
  const updated = draft.stamp({ ...item, title, status, phase, fields, ...digests }, item);
  if (meaningOf(updated) !== meaningOf(item) || !isFrozen(updated)) refuseIfFrozen(draft, item);
  const guarded = draft.guards.reduce(
    (next, guard) => guard.onUpdate?.(draft, item, next, statusSource) ?? next,
    updated,
  );
  draft.apply({ items: { removed: [item], added: [guarded] } });
  return itemNamed(draft.graph, item.key);
}

/** The links and runs that the API gave the item go with it. Links that point at it stay, and are reported. */
export function deleteItem(draft: Draft, input: ItemTarget): Item {
  const item = editable(draft, input);
  refuseIfFrozen(draft, item);
  const { graph } = draft;
  applyEdit(draft, {
    items: assignKeys(draft, [item], []),
    withdrawn: { links: graph.linksFrom(item.key), test: (origin) => origin.path === undefined },
  });
  draft.apply({ runs: { removed: graph.runs(item.key).filter((run) => run.path === null), added: [] } });
  return item;
}

function editable(draft: Draft, { key, id, expectedVersion }: ItemTarget): Item {
  if ((typeof key === 'string') === (typeof id === 'string')) throw invalid('Give either `key` or `id`.');
  const item = typeof key === 'string' ? itemNamed(draft.graph, key) : itemWithId(draft.graph, id as string);
  if (item.source) {
    const { path, line } = item.source;
    throw new TrkError('SOURCE_OWNED', `${item.key} belongs to ${path}. Edit that file instead.`, {
      path,
      line,
    });
  }
  for (const guard of draft.guards) guard.beforeChange?.(item);
  if (item.implied) throw invalid(`${item.key} exists because code provides it. Change that link instead.`);
  const { version } = draft.base.item(item.key) ?? item;
  if (typeof expectedVersion === 'number' && expectedVersion !== version) {
    const message = `${item.key} is at version ${version}, not ${expectedVersion}. Read it again before you edit it.`;
    throw new TrkError('VERSION_CONFLICT', message, { currentVersion: version });
  }
  return item;
}

function refuseIfFrozen(draft: Draft, item: Item): void {
  if (!isFrozen(item) || !draft.base.item(item.key)) return;
  const message = `${item.key} is a decision that was accepted, so its text stays. Write another that supersedes it.`;
  throw new TrkError('DECISION_FROZEN', message);
}

function refuseRules(kind: Kind, { rules }: JsonObject): void {
  if (kind !== 'principle' || rules === undefined) return;
  throw invalid(
    "A principle's rules are checked where the files are read, so they have to be in the constitution's file.",
  );
}

function amended(
  draft: Draft,
  item: Item,
  fields: JsonObject,
  reason: string | null | undefined,
): JsonObject {
  if (typeof reason !== 'string') return fields;
  if (item.kind !== 'principle')
    throw invalid('Only a principle takes a `reason`. Use `summary` to explain other changes.');
  const amendment = { date: new Date(draft.time).toISOString().slice(0, 10), reason: reason.trim() };
  return { ...fields, amendments: [...amendmentsOf(item).map((earlier) => ({ ...earlier })), amendment] };
}

function keyOfKind(kind: Kind, written: string): string {
  const key = written.normalize('NFC');
  const stated = prefixOf(key) === kind ? kind : kindOf(key);
  if (stated && stated !== kind) throw invalid(`The key "${key}" is a ${stated}'s, but the kind is ${kind}.`);
  return stated ? key : `${kind}:${key}`;
}

/** A key that nothing refers to yet, so that a new item does not pick up links meant for another. */
function freeKey(draft: Draft, kind: Kind, title: string): string {
  const stem = `${kind}:${[...slug(title.normalize('NFC').trim())].slice(0, 60).join('') || kind}`;
  let key = stem;
  for (let n = 2; draft.graph.node(key); n++) key = `${stem}-${n}`;
  return key;
}
