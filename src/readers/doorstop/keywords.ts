// Doorstop searches the project's text for an item's `ref`, and a referenced file for its `keyword`.
import { groupBy } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
import type { SoughtKeyword } from '../../model/semantics.js';
import type { MarkerReader } from '../format.js';
import { lineAt } from '../text/decode.js';

export interface Search extends SoughtKeyword {
  /** The item that names the keyword, by its whole key. */
  readonly item: string;
  /** Where to look if there is no path: a folder with its closing slash, or everywhere if it is empty. */
  readonly folder: string;
}

/** A keyword in a source file is a marker for the item that names it. */
export function keywordMarkers(
  searches: readonly Search[],
  isSource: (path: string) => boolean,
): MarkerReader {
  const byPath = groupBy(searches, ({ path }) => path);
  const anywhere = byPath.get(undefined) ?? [];
  const context = digestOf(JSON.stringify(anywhere));
  return {
    contextOf: (path) => (isSource(path) ? context + JSON.stringify(byPath.get(path) ?? []) : ''),
    read(file, key, type) {
      const own = [
        ...(byPath.get(file.path) ?? []),
        ...anywhere.filter(({ folder }) => file.path.startsWith(folder)),
      ];
      if (own.length === 0 || !isSource(file.path)) return;
      const text = file.peek();
      for (const { keyword, item } of own) {
        const at = indexOfWords(text, keyword);
        if (at >= 0) file.link(key, type, item, lineAt(text, at));
      }
    },
  };
}

const WORD = /[\p{L}\p{N}_]{2}/u;

/** Where some words first stand, other than as part of longer ones. */
function indexOfWords(text: string, words: string): number {
  const splitsWord = (at: number): boolean => at > 0 && WORD.test(text.slice(at - 1, at + 1));
  let at = text.indexOf(words);
  while (at >= 0 && (splitsWord(at) || splitsWord(at + words.length))) at = text.indexOf(words, at + 1);
  return at;
}
