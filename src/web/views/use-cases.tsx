import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql, PAGE } from '../data/graphql.js';
import { Meter } from '../parts/charts.js';
import { ItemLink, KeyLink } from '../parts/item.js';
import { NEED, NeedName } from '../parts/needs.js';
import { Empty, Page, Panel, Table } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { State } from '../parts/state.js';
import { counted, figure, words } from '../parts/words.js';
import { WhatIf } from './what-if.js';

const RANKING = graphql(
  `query Ranking($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    ranking(first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes {
        rank expectedValue marketScore platformFit devCost missing
        useCase { key kind name title }
        market { key title }
        readiness { percent ready missing { ...Needed } }
      }
    }
  }
}`,
  [NEED, PAGE],
);

const MOST_NEEDS = 5;

export function UseCases(): ReactNode {
  const answer = useAsk(RANKING, usePaging(25));
  return (
    <Page
      title="Use cases"
      lead="Ranked by expected value: market score × platform fit ÷ cost."
      answer={answer}
    >
      {({ ranking }) =>
        ranking.totalCount === 0 ? (
          <Empty title="There are no use cases yet">
            Write one in <code>docs/use_cases</code>, and list what it requires.
          </Empty>
        ) : (
          <>
            <Panel title={counted(ranking.totalCount, 'use case')}>
              <Table heads={['#Rank', 'Use case', '#Score', '#Fit', '#Cost', '#Value', 'Readiness', 'Lacks']}>
                {ranking.nodes.map(({ useCase, market, readiness, ...row }) => (
                  <tr key={useCase.key}>
                    <td className="figure quiet tight">{figure(row.rank)}</td>
                    <td>
                      <ItemLink item={useCase} />
                      <div className="quiet">
                        {market && <KeyLink itemKey={market.key}>{market.title}</KeyLink>}
                        {row.missing.length > 0 && (
                          <div>No value without {row.missing.map(words).join(', ')}</div>
                        )}
                      </div>
                    </td>
                    <td className="figure">{figure(row.marketScore)}</td>
                    <td className="figure">{figure(row.platformFit)}</td>
                    <td className="figure">{figure(row.devCost)}</td>
                    <td className="figure">
                      <strong>{figure(row.expectedValue)}</strong>
                    </td>
                    <td className="tight">
                      <Meter value={readiness.percent} />
                    </td>
                    <td>
                      {readiness.ready && <State outlook="GOOD">ready</State>}
                      {readiness.missing.slice(0, MOST_NEEDS).map((need) => (
                        <div key={need.key}>
                          <NeedName need={need} /> <span className="quiet">· {need.reason}</span>
                        </div>
                      ))}
                      {readiness.missing.length > MOST_NEEDS && (
                        <KeyLink itemKey={useCase.key}>
                          and {readiness.missing.length - MOST_NEEDS} more
                        </KeyLink>
                      )}
                    </td>
                  </tr>
                ))}
              </Table>
              <Pager list={ranking} />
            </Panel>
            <WhatIf />
          </>
        )
      }
    </Page>
  );
}
