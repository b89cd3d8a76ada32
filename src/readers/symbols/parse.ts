import type { Grammar } from './grammar.js';
import { grammarOf } from './languages.js';
import type { Outline } from './outline.js';
import { outlineWith } from './tree-sitter.js';

/** A file that is larger is generated, as a rule. */
const MAX_PARSED_LENGTH = 1_000_000;
const FEATURE = /\.feature$/i;

/** A file that is to be parsed. */
export interface SourceText {
  readonly path: string;
  readonly text: string;
  readonly mayHoldTests: boolean;
}

/** Gives undefined for a file that does not parse. */
export type Parse = (source: SourceText) => Promise<Outline | undefined>;

export const parseSource: Parse = async ({ path, text, mayHoldTests }) =>
  FEATURE.test(path)
    ? (await import('./gherkin.js')).outlineOfFeature(path, text)
    : outlineWith(grammarOf(path) as Grammar, path, text, mayHoldTests);

/** Undefined for a file that needs no parsing, or cannot be parsed. */
export async function outlineOf(
  path: string,
  text: string,
  isTest: boolean,
  isWanted: boolean,
  parse = parseSource,
): Promise<Outline | undefined> {
  if (text.length > MAX_PARSED_LENGTH) return undefined;
  const grammar = grammarOf(path);
  const mayHoldTests = isTest || (grammar?.inlineTests?.test(text) ?? false);
  const isParsed = grammar ? mayHoldTests || isWanted : FEATURE.test(path);
  return isParsed ? parse({ path, text, mayHoldTests }) : undefined;
}
