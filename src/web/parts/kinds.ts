import { useAsk } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { capital, figure, plural } from './words.js';

const KINDS = graphql(
  `query Kinds($slug: String!, $at: Int) { project(slug: $slug, at: $at) { layers { kinds { kind count } } } }`,
);

/** The kinds of which the project has any item, as the options of a choice. */
export function useKindOptions(): [string, string][] {
  const kinds = useAsk(KINDS, {}).project?.layers.flatMap((layer) => layer.kinds) ?? [];
  return kinds
    .filter(({ count }) => count > 0)
    .map(({ kind, count }) => [kind, `${capital(plural(kind))} (${figure(count)})`]);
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
