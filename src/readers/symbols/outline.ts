import type { CodeSymbol } from '../../model/symbols.js';

/** A symbol as a parser finds it. */
export interface Outlined extends Omit<CodeSymbol, 'name'> {
  /** The first line of the comments directly above it, or else its own. A marker from there on is the symbol's. */
  readonly lead: number;
}

export interface Outline {
  /** In the order of the text, so each comes after those that it lies in. */
  readonly symbols: readonly Outlined[];
  /** The tags of a Gherkin file, without their `@`. */
  readonly tags?: readonly { readonly name: string; readonly line: number }[];
}
