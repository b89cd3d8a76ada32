// Text as search terms, the same way for prose and for code.
import { stemmer } from 'stemmer';
import { entryOf } from '../../model/lists.js';

const STOP_WORDS = new Set(
  `a an and any are as at be been by can could do does each for from given had has have how if in into is it its may must
  no not of on or shall should so such than that the their then there these they this those to was we were what when where which
  while who will with would you`.split(/\s+/),
);

const WORD = /[A-Za-z\u00C0-\u1FFF\u3041-\uD7FF]+/g;
/** The parts of `parseXMLReport`, and runs of the scripts that have no spaces between words. */
const PART =
  /([\p{sc=Han}]+|[\p{sc=Katakana}ー]+|\p{sc=Hangul}+)|\p{sc=Hiragana}+|\p{Lu}+(?!\p{Ll})|\p{Lu}?\p{Ll}+|[^\P{L}\p{Lu}\p{Ll}\u3041-\uD7FF]+/gu;

function termsOfWord(word: string): string[] {
  return [...word.matchAll(PART)].flatMap(([part, unspaced]) => {
    // Pairs of characters stand in for words, which only a dictionary could find. Hiragana is mostly grammar.
    if (unspaced)
      return Array.from({ length: Math.max(part.length - 1, 1) }, (_, at) => part.slice(at, at + 2));
    const lower = part.toLowerCase();
    return lower.length < 2 || STOP_WORDS.has(lower) || /^\p{sc=Hiragana}/u.test(part) ? [] : stemmer(lower);
  });
}

/** How often each term occurs. Two adjacent terms, with a space between them, are a term too. */
export interface Bag {
  readonly counts: ReadonlyMap<string, number>;
  readonly length: number;
}

export const isPair = (term: string): boolean => term.includes(' ');

/** Splits texts into terms, and remembers each word that it has split. */
export class Splitter {
  readonly #words = new Map<string, string[]>();

  /** With `wanted`, other terms add to the length alone, which keeps the bags of a large repository small. */
  bagOf(text: string, wanted?: ReadonlySet<string>): Bag {
    const counts = new Map<string, number>();
    const count = (term: string): void => void counts.set(term, (counts.get(term) ?? 0) + 1);
    let length = 0;
    let previous: string | undefined;
    for (const word of text.match(WORD) ?? []) {
      for (const term of this.#words.get(word) ?? entryOf(this.#words, word, () => termsOfWord(word))) {
        length++;
        const isWanted = wanted?.has(term) ?? true;
        if (isWanted) count(term);
        if (isWanted && previous !== undefined) {
          const pair = `${previous} ${term}`;
          if (wanted?.has(pair) ?? true) count(pair);
        }
        previous = isWanted ? term : undefined;
      }
    }
    return { counts, length };
  }

  /** The words of a text that some terms came from, as they are written there. */
  wordsFor(terms: readonly string[], text: string): string[] {
    const parts = (text.match(WORD) ?? []).flatMap((word) => word.match(PART) ?? []);
    const found = terms.flatMap((term) => parts.find((part) => this.bagOf(part).counts.has(term)) ?? []);
    return [...new Set(found.map((part) => part.toLowerCase()))];
  }
}
