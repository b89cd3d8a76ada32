import type { ReactNode } from 'react';
import { useAsk, useScope } from '../data/ask.js';
import { graphql, PAGE } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Effects, EFFECTS } from '../parts/effects.js';
import { FINDING, FindingList } from '../parts/findings.js';
import { KeyLink } from '../parts/item.js';
import { Await, Empty, Page, Panel, QueryLink, Table } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { State } from '../parts/state.js';
import { withCode } from '../parts/with-code.js';
import { counted, moment, words } from '../parts/words.js';

const COMMITS = graphql(
  `query History($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    baselines(first: 100) { nodes { name revision } }
    commits(first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes { revision at actor summary gitCommit }
    }
  }
}`,
  [PAGE],
);

const CHANGES = graphql(
  `query Changes($slug: String!, $at: Int, $from: Int!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    diff(from: $from) {
      ...Effects
      regressions
      items(ops: [CREATED, UPDATED, DELETED], first: $first, after: $after, last: $last, before: $before) {
        totalCount
        pageInfo { ...Page }
        nodes { key op item { title status } previous { title status } }
      }
      links { totalCount }
      newFindings(first: 10) { totalCount nodes { ...Found } }
      resolvedFindings(first: 10) { totalCount nodes { ...Found } }
    }
  }
}`,
  [EFFECTS, FINDING, PAGE],
);

const MOST_REGRESSIONS = 10;

function Changes({ from }: { from: number }): ReactNode {
  const place = usePlace();
  const answer = useAsk(CHANGES, { from, ...usePaging(20, 'changes') });
  return (
    <Await answer={answer}>
      {({ diff }) => (
        <div className="columns even">
          <Panel
            title={`${counted(diff.items.totalCount, 'item')} and ${counted(diff.links.totalCount, 'link')} changed`}
            aside={<QueryLink answer={answer} />}
          >
            {diff.items.totalCount === 0 && <Empty title="No item differs" />}
            <ul className="rows">
              {diff.items.nodes.map(({ key, op, item, previous }) => (
                <li key={key} className="spread">
                  <span>
                    {item ? (
                      <KeyLink itemKey={key}>{withCode(item.title)}</KeyLink>
                    ) : (
                      <a href={place.to('item', { key, at: from, compare: null })}>
                        <s>{previous?.title}</s>
                      </a>
                    )}{' '}
                    <span className="key">{key}</span>
                  </span>
                  <span className="quiet shift">
                    {item && previous && item.status !== previous.status
                      ? `${previous.status ?? 'none'} → ${item.status ?? 'none'}`
                      : words(op)}
                  </span>
                </li>
              ))}
            </ul>
            <Pager list={diff.items} name="changes" />
          </Panel>
          <div className="stack">
            {diff.regressions.length > 0 && (
              <Panel title={counted(diff.regressions.length, 'regression')}>
                <ul className="rows">
                  {diff.regressions.slice(0, MOST_REGRESSIONS).map((text) => (
                    <li key={text}>
                      <State outlook="BAD">{text}</State>
                    </li>
                  ))}
                </ul>
              </Panel>
            )}
            <Panel title="Coverage and readiness">
              <Effects diff={diff} />
            </Panel>
            {(
              [
                ['new finding', diff.newFindings],
                ['resolved finding', diff.resolvedFindings],
              ] as const
            ).map(
              ([noun, { totalCount, nodes }]) =>
                totalCount > 0 && (
                  <Panel
                    key={noun}
                    title={counted(totalCount, noun)}
                    aside={totalCount > nodes.length && `The worst ${nodes.length}`}
                  >
                    <FindingList findings={nodes} />
                  </Panel>
                ),
            )}
          </div>
        </div>
      )}
    </Await>
  );
}

export function History(): ReactNode {
  const place = usePlace();
  const { head, revision: shown } = useScope();
  const answer = useAsk(COMMITS, usePaging(30), { at: head });
  return (
    <Page
      title="History"
      lead="Every revision can be looked at, or compared with another, in any view."
      answer={answer}
    >
      {({ commits, baselines }) => (
        <>
          {place.compare !== undefined && <Changes from={place.compare} />}
          <Panel title={counted(commits.totalCount, 'commit')}>
            {commits.totalCount === 0 && <Empty title="Nothing has been committed" />}
            <Table heads={['#Revision', 'Summary', 'By', 'When', 'Go to']}>
              {commits.nodes.map(({ revision, at, actor, summary, gitCommit }) => (
                <tr key={revision} aria-current={revision === shown}>
                  <td className="figure tight">r{revision}</td>
                  <td className="main">
                    <a href={place.to('history', { at: revision, compare: revision - 1 })}>{summary}</a>{' '}
                    <span className="key">{gitCommit?.slice(0, 7)}</span>
                    {baselines.nodes
                      .filter((each) => each.revision === revision)
                      .map(({ name }) => (
                        <span key={name} className="mark">
                          {name}
                        </span>
                      ))}
                  </td>
                  <td className="quiet tight">{actor}</td>
                  <td className="quiet tight">{moment(at)}</td>
                  <td className="tight">
                    <a className="button" href={place.to('', { at: revision, compare: null })}>
                      As it was
                    </a>{' '}
                    <a className="button" href={place.to('history', { at: null, compare: revision })}>
                      Changes since
                    </a>
                  </td>
                </tr>
              ))}
            </Table>
            <Pager list={commits} />
          </Panel>
        </>
      )}
    </Page>
  );
}
