import type { ResultOf } from 'gql.tada';
import { createContext, useContext } from 'react';
import { graphql } from './graphql.js';

export const COMPARISON = graphql(`query Comparison($slug: String!, $at: Int, $from: Int!) {
  project(slug: $slug, at: $at) {
    diff(from: $from) {
      coverageBefore { percent }
      coverageAfter { percent }
      items(first: 1000, ops: [CREATED, UPDATED, DELETED]) { totalCount nodes { key op } }
      requirements(first: 1000) { totalCount nodes { requirement { key } before } }
      useCases(first: 200) { nodes { useCase { key } before { percent } after { percent } } }
      newFindings { totalCount }
      resolvedFindings { totalCount }
    }
  }
}`);

type Diff = NonNullable<ResultOf<typeof COMPARISON>['project']>['diff'];

/** A word or two on how each item differs from the revision compared with, by key. */
export function marksOf({ items, requirements, useCases }: Diff): Map<string, string> {
  const marks = new Map<string, string>();
  for (const { key, op } of items.nodes)
    marks.set(key, op === 'CREATED' ? 'new' : op === 'DELETED' ? 'deleted' : 'edited');
  for (const { requirement, before } of requirements.nodes)
    if (before) marks.set(requirement.key, `was ${before.toLowerCase()}`);
  for (const { useCase, before, after } of useCases.nodes)
    if (typeof before?.percent === 'number' && before.percent !== after?.percent)
      marks.set(useCase.key, `was ${before.percent}%`);
  return marks;
}

export const MarksContext = createContext<ReadonlyMap<string, string> | undefined>(undefined);
export const useMark = (key: string): string | undefined => useContext(MarksContext)?.get(key);
