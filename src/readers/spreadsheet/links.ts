import type { LinkList } from '../../core/editing/import.js';
import { FILE_PREFIX } from '../../model/file-patterns.js';
import { kindOf } from '../../model/keys.js';
import { plainReference } from '../../model/references.js';
import { repositoryPath } from '../config.js';
import type { Relation } from './relations.js';

const NAME = /[^;\n]+/g;
/** A comma between braces belongs to a glob. */
const REFERENCE = /(?:\{[^{}\n]{0,200}\}|[^,;|\n]){1,2000}/g;
const NOTHING = /^([-–—]+|n\/?a|none)?$/i;

/** The references in a cell. A name may have spaces, so those part only words that all have a number. */
export function referencesIn(text: string, { container }: Relation): string[] {
  return (text.match(container ? NAME : REFERENCE) ?? [])
    .map((part) => part.trim())
    .filter((part) => !NOTHING.test(part))
    .flatMap((part) => {
      const words = part.split(/\s+/);
      return !container && words.every((word) => /\d/.test(word)) ? words : part;
    });
}

/** `peerKey` gives the key of the row that has an id, if one does. */
export function linkListOf(
  relation: Relation,
  written: readonly string[],
  peerKey: (id: string) => string | undefined,
): LinkList {
  const { type, incoming, kind, peers, container } = relation;
  const references = written.map((text) => {
    const isFile =
      (kind === 'code' || kind === 'test') &&
      /[/\\*]|\.[a-z]\w*$/i.test(text) &&
      !kindOf(plainReference(text));
    return isFile ? FILE_PREFIX + repositoryPath(text) : ((peers && peerKey(text)) ?? text);
  });
  return { type, incoming, kind, references, createMissing: container };
}
