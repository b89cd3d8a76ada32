import { useAsk } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { capital, figure, plural, words } from './words.js';

const KINDS = graphql(
  `query Kinds($slug: String!, $at: Int) { project(slug: $slug, at: $at) { layers { kinds { kind count } } types: items(filter: { kinds: ["item_type"] }, first: 200) { nodes { name } } } }`,
);

/** The kinds of which the project has any item, and its own types, as the options of a choice. */
export function useKindOptions(): [string, string][] {
  const { layers = [], types } = useAsk(KINDS, {}).project ?? {};
  const options = new Map<string, string>();
  for (const { kind, count } of layers.flatMap((layer) => layer.kinds))
    if (count > 0) options.set(kind, `${capital(plural(kind))} (${figure(count)})`);
  for (const { name } of types?.nodes ?? []) if (!options.has(name)) options.set(name, capital(words(name)));
  return [...options];
}

export const LAYERS = [
  'STRATEGY',
  'CONSTITUTION',
  'ROADMAP',
  'SPECS',
  'ADRS',
  'TICKETS',
  'CODE',
  'VALIDATION',
  'BENCHMARKS',
] as const;
