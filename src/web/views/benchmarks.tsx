import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { BRIEF, graphql, PAGE } from '../data/graphql.js';
import { ItemLink } from '../parts/item.js';
import { Metrics, METRICS } from '../parts/metrics.js';
import { Empty, Page, Panel } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { Standing } from '../parts/state.js';
import { moment } from '../parts/words.js';

const BENCHMARKS = graphql(
  `query Benchmarks($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    items(filter: { kinds: ["benchmark"] }, first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes { __typename ... on Benchmark { ...Brief ...Metrics } }
    }
  }
}`,
  [BRIEF, METRICS, PAGE],
);

export function Benchmarks(): ReactNode {
  const answer = useAsk(BENCHMARKS, usePaging(20));
  return (
    <Page
      title="Benchmarks"
      lead="How well does it work? The latest run of each, against its bounds."
      answer={answer}
    >
      {({ items }) => (
        <>
          {items.totalCount === 0 && (
            <Empty title="There are no benchmarks yet">
              Define one in <code>benchmarks</code>, and run <code>trk bench run</code>.
            </Empty>
          )}
          {items.nodes.map(
            (item) =>
              item.__typename === 'Benchmark' && (
                <Panel
                  key={item.key}
                  title={<ItemLink item={item} />}
                  aside={
                    <>
                      {item.latestRun && <span>{moment(item.latestRun.at)}</span>}
                      <Standing item={item} />
                    </>
                  }
                >
                  <Metrics benchmark={item} />
                </Panel>
              ),
          )}
          <Pager list={items} />
        </>
      )}
    </Page>
  );
}
