import type { ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { BRIEF, graphql, PAGE, type Brief } from '../../data/graphql.js';
import { ItemList } from '../../parts/item.js';
import { Metrics, METRICS } from '../../parts/metrics.js';
import { NEED, NeedName } from '../../parts/needs.js';
import { Await, Empty, Panel } from '../../parts/page.js';
import { Symbols } from './symbols.js';
import { Pager, usePaging } from '../../parts/pager.js';
import { Glyph, State } from '../../parts/state.js';
import { capital, counted, measure, moment, words } from '../../parts/words.js';

const NEEDS = graphql(
  `query Needs($slug: String!, $at: Int, $key: String!) {
  project(slug: $slug, at: $at) { deliverable(key: $key) { readiness { categories { name met total needs { ...Needed } } } } }
}`,
  [NEED],
);

function Needs({ itemKey, isUseCase }: { itemKey: string; isUseCase: boolean }): ReactNode {
  const answer = useAsk(NEEDS, { key: itemKey });
  if (!isUseCase && !answer.project?.deliverable?.readiness.categories.length) return null;
  return (
    <Panel title="What it requires">
      <Await answer={answer}>
        {({ deliverable: useCase }) => (
          <ul className="rows">
            {useCase?.readiness.categories.length === 0 && (
              <li>
                <Empty title="Nothing yet">
                  List what it needs under <code>requires</code>.
                </Empty>
              </li>
            )}
            {useCase?.readiness.categories.map(({ name, met, total, needs }) => (
              <li key={name} className="category">
                <div>
                  <strong>{capital(words(name))}</strong>
                  <div className="quiet">
                    {met} of {total}
                  </div>
                </div>
                <ul tabIndex={needs.length > 10 ? 0 : undefined}>
                  {needs
                    .toSorted((a, b) => Number(a.met) - Number(b.met))
                    .map((need) => (
                      <li key={need.key + need.name}>
                        <Glyph outlook={need.met ? 'GOOD' : 'BAD'} /> <NeedName need={need} />{' '}
                        <span className="quiet">· {need.reason ?? 'met'}</span>
                      </li>
                    ))}
                </ul>
              </li>
            ))}
          </ul>
        )}
      </Await>
    </Panel>
  );
}

const RUNS = graphql(
  `query Runs($slug: String!, $at: Int, $key: String!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    item(key: $key) {
      __typename
      ... on Benchmark {
        ...Metrics
        runs(first: $first, after: $after, last: $last, before: $before) {
          totalCount
          pageInfo { ...Page }
          nodes { at passed stale measurements { metric value } }
        }
      }
    }
  }
}`,
  [METRICS, PAGE],
);

function Runs({ itemKey }: { itemKey: string }): ReactNode {
  return (
    <Await answer={useAsk(RUNS, { key: itemKey, ...usePaging(10, 'runs') })}>
      {({ item }) =>
        item?.__typename === 'Benchmark' && (
          <>
            <Panel title="Against its bounds">
              <Metrics benchmark={item} />
            </Panel>
            <Panel title={counted(item.runs.totalCount, 'run')}>
              <ul className="rows">
                {item.runs.nodes.map(({ at, passed, stale, measurements }, index) => (
                  <li key={index} className="spread">
                    <span className="facts">
                      {moment(at)}
                      {measurements.map(({ metric, value }) => (
                        <span key={metric} className="quiet">
                          {metric} {measure(value)}
                        </span>
                      ))}
                    </span>
                    <State outlook={passed ? 'GOOD' : 'BAD'}>
                      {passed ? 'passed' : 'failed'}
                      {stale && ', stale'}
                    </State>
                  </li>
                ))}
              </ul>
              <Pager list={item.runs} name="runs" />
            </Panel>
          </>
        )
      }
    </Await>
  );
}

const GROUNDS = graphql(
  `query Grounds($slug: String!, $at: Int, $key: String!) {
  project(slug: $slug, at: $at) {
    item(key: $key) { __typename ... on Requirement { coverage { grounds(first: 20) { totalCount nodes { item { ...Brief } } } } } }
  }
}`,
  [BRIEF],
);

function Grounds({ itemKey }: { itemKey: string }): ReactNode {
  return (
    <Await answer={useAsk(GROUNDS, { key: itemKey })}>
      {({ item }) =>
        item?.__typename === 'Requirement' &&
        item.coverage.grounds.totalCount > 0 && (
          <Panel title="What decides its state">
            <ItemList
              items={item.coverage.grounds.nodes.map((ground) => ground.item)}
              total={item.coverage.grounds.totalCount}
            />
          </Panel>
        )
      }
    </Await>
  );
}

/** What only items of this one's kind have to show. */
export function Particulars({ item: { kind, key } }: { item: Brief }): ReactNode {
  switch (kind) {
    case 'use_case':
    case 'spec':
    case 'epic':
    case 'voyage':
    case 'milestone':
    case 'ticket':
      return <Needs itemKey={key} isUseCase={kind === 'use_case'} />;
    case 'code':
    case 'test':
      return <Symbols itemKey={key} />;
    case 'benchmark':
      return <Runs itemKey={key} />;
    case 'requirement':
      return <Grounds itemKey={key} />;
    default:
      return null;
  }
}
