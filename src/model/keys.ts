import { invalid } from './errors.js';
import { isKind, type Kind } from './kinds.js';

/** A link's row is indexed on both of its keys, and a Postgres index entry holds about 2,700 bytes. */
export const MAX_KEY_BYTES = 1000;
/** Paths are indexed too. */
export const MAX_PATH_BYTES = 2000;

/** What stands before the first colon. In the key of an item, that is its kind. */
export function prefixOf(key: string): string {
  return key.slice(0, Math.max(key.indexOf(':'), 0));
}

/** An item's key without its kind, whether or not that is built in. */
export function itemNameOf(key: string): string {
  return key.slice(key.indexOf(':') + 1);
}

/** The built-in kind that a key or a reference starts with. A name may hold a colon too, so only real kinds count. */
export function kindOf(key: string): Kind | undefined {
  const prefix = prefixOf(key);
  return isKind(prefix) ? prefix : undefined;
}

export function nameOf(key: string): string {
  return kindOf(key) ? key.slice(key.indexOf(':') + 1) : key;
}

/** The key of an item whose own key is taken: it stays in the graph under its file's path. */
export function displacedKey(key: string, path: string): string {
  return `${key}@${path}`;
}

/** Keel's ids are base 62, and real boards have pairs that differ only in letter case. */
const CASED_ID = /^(?=\w*[a-z])(?=\w+[A-Z])[0-9A-Za-z]{9}(?=$|[#/])/;

/** What the usual spellings of a name share: letter case and a number's leading zeros do not count. */
export function foldName(name: string): string {
  if (CASED_ID.test(name)) return name.slice(0, 9) + name.slice(9).toLowerCase();
  return name.toLowerCase().replace(/^0+(?=\d+$)/, '');
}

/** The folded name under which a key is looked up. An ADR is found by its number, whatever its folder. */
export function aliasOf(key: string): string {
  const name = nameOf(key);
  return foldName(key.startsWith('adr:') ? name.slice(name.lastIndexOf('/') + 1) : name);
}

/** The names under which an item is looked up. One of a project's own kinds has one with its kind, and one without. */
export function aliasesOf(key: string): string[] {
  return kindOf(key) ? [aliasOf(key)] : [aliasOf(key), foldName(itemNameOf(key))];
}

export function checkKey(key: string, name = nameOf(key)): void {
  if (name.trim() === '') throw invalid(`The key "${key}" has no name after its kind.`);
  if (name !== name.trim()) throw invalid(`The name in the key "${key}" starts or ends with white space.`);
  if (/\p{Cc}/u.test(key) || !key.isWellFormed()) {
    throw invalid(`The key ${JSON.stringify(key)} holds a control character or broken Unicode.`);
  }
  if (Buffer.byteLength(key) > MAX_KEY_BYTES) {
    throw invalid(`The key "${key.slice(0, 60)}…" is longer than ${MAX_KEY_BYTES} bytes.`);
  }
}
