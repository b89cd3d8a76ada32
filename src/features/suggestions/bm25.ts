import { entryOf } from '../../model/lists.js';
import type { Bag } from './terms.js';

const K1 = 1.2;
const B = 0.5;

/** What a term's count is worth in a text of some length, against the usual length: from 0 to nearly 1. */
export function saturated(count: number, length: number, usualLength: number): number {
  return count / (count + K1 * (1 - B + (B * length) / usualLength));
}

/** Okapi BM25 over some bags, which are known by their places in the list. */
export class Bm25 {
  readonly #postings = new Map<string, number[]>();
  readonly #usualLength: number;

  constructor(private readonly bags: readonly Bag[]) {
    this.#usualLength = bags.reduce((sum, { length }) => sum + length, 0) / bags.length || 1;
    bags.forEach(({ counts }, at) => {
      for (const [term, count] of counts) entryOf(this.#postings, term, (): number[] => []).push(at, count);
    });
  }

  /** The inverse document frequency. A few texts tell little of what is rare, so they count as part of more. */
  rarity(term: string): number {
    const holders = (this.#postings.get(term)?.length ?? 0) / 2;
    return Math.log(1 + (this.bags.length + 20 - holders) / (holders + 0.5));
  }

  scores(weights: ReadonlyMap<string, number>): Float64Array {
    const scores = new Float64Array(this.bags.length);
    for (const [term, weight] of weights) {
      const postings = this.#postings.get(term) ?? [];
      for (let next = 0; next < postings.length; next += 2) {
        const [at, count] = [postings[next] as number, postings[next + 1] as number];
        (scores[at] as number) += weight * saturated(count, (this.bags[at] as Bag).length, this.#usualLength);
      }
    }
    return scores;
  }
}
