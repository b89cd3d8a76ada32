import type { ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { graphql, PAGE } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { Empty, Page, Panel, Table } from '../../parts/page.js';
import { Pager, usePaging } from '../../parts/pager.js';
import { State } from '../../parts/state.js';
import { counted, figure } from '../../parts/words.js';

const BOARDS = graphql(
  `query Boards($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    boards(first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes { id title core { oneLiner } cards { totalCount } pendingQuestion { question } }
    }
  }
}`,
  [PAGE],
);

export function Boards(): ReactNode {
  const place = usePlace();
  return (
    <Page
      title="Spec boards"
      lead="Where people and agents draft a spec together."
      answer={useAsk(BOARDS, usePaging(30))}
    >
      {({ boards }) =>
        boards.totalCount === 0 ? (
          <Empty title="There are no boards yet">
            Start one with the mutation <code>createSpec</code>, or run <code>trk board import</code>.
          </Empty>
        ) : (
          <Panel title={counted(boards.totalCount, 'board')}>
            <Table heads={['Board', '#Cards', 'Waiting for an answer']}>
              {boards.nodes.map(({ id, title, core, cards, pendingQuestion }) => (
                <tr key={id}>
                  <td className="main">
                    <a href={place.to('board', { key: id })}>{title}</a>
                    <div className="quiet">{core?.oneLiner}</div>
                  </td>
                  <td className="figure tight">{figure(cards.totalCount)}</td>
                  <td>{pendingQuestion && <State outlook="UNDER_WAY">{pendingQuestion.question}</State>}</td>
                </tr>
              ))}
            </Table>
            <Pager list={boards} />
          </Panel>
        )
      }
    </Page>
  );
}
