import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { graphql } from '../data/graphql.js';
import { ItemLink } from './item.js';
import { CoverageState } from './state.js';
import { counted, shift } from './words.js';

export const EFFECTS = graphql(`fragment Effects on Diff {
  coverageBefore { percent }
  coverageAfter { percent }
  useCases(first: 50) { totalCount nodes { useCase { key kind name title } before { percent } after { percent } } }
  requirements(first: 50) { totalCount nodes { requirement { key kind name title } before after } }
}`);

/** What a difference, real or supposed, does to coverage and readiness. */
export function Effects({ diff }: { diff: ResultOf<typeof EFFECTS> }): ReactNode {
  const { coverageBefore, coverageAfter, useCases, requirements } = diff;
  const unlisted =
    useCases.totalCount - useCases.nodes.length + requirements.totalCount - requirements.nodes.length;
  return (
    <ul className="rows">
      <li className="spread">
        <strong>Coverage</strong>
        <strong className="shift">{shift(coverageBefore.percent, coverageAfter.percent)}</strong>
      </li>
      {useCases.nodes.map(({ useCase, before, after }) => (
        <li key={useCase.key} className="spread">
          <ItemLink item={useCase} />
          <span className="shift">{shift(before?.percent, after?.percent)}</span>
        </li>
      ))}
      {requirements.nodes.map(({ requirement, before, after }) => (
        <li key={requirement.key} className="spread">
          <ItemLink item={requirement} />
          <span className="shift">
            <CoverageState state={before} /> → <CoverageState state={after} />
          </span>
        </li>
      ))}
      {unlisted > 0 && <li className="quiet">and {counted(unlisted, 'other change')}</li>}
    </ul>
  );
}
