import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { BRIEF, graphql, PAGE, type Enum } from '../data/graphql.js';
import { usePlace, wholeNumber } from '../data/place.js';
import { ItemLink, ItemList } from '../parts/item.js';
import { Empty, Page, Panel, Table } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { State, type Outlook } from '../parts/state.js';
import { withCode } from '../parts/with-code.js';
import { capital, figure, words } from '../parts/words.js';

const HEAD = graphql(`fragment QueueHead on Next {
  reason item { key kind name title } guidance { nextStep { command } recoveryStep { command } }
}`);
const WAITING = graphql(`fragment Waiting on ItemConnection { totalCount nodes { ...Brief } }`, [BRIEF]);

const QUEUES = graphql(
  `query Queues($slug: String!, $at: Int, $each: Int!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    flow {
      state
      human: next(queue: HUMAN) { ...QueueHead }
      agent: next(queue: AGENT) { ...QueueHead }
      decide(first: $each) { ...Waiting }
      accept(first: $each) { ...Waiting }
      archive(first: $each) { ...Waiting }
      research(first: $each) { ...Waiting }
      lay(first: $each) { ...Waiting }
      decompose(first: $each) { ...Waiting }
      plan(first: $each) { ...Waiting }
      start(first: $each) { ...Waiting }
      inProgress(first: $each) { ...Waiting }
      rework(first: $each) { ...Waiting }
      ready(first: $each) { ...Waiting }
      blocked(first: $each) { ...Waiting }
    }
    capacity(first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes { epic { key kind name title } charge ready inFlight blocked inactive done }
    }
  }
}`,
  [HEAD, WAITING, PAGE],
);

const FLOW: Record<Enum<'FlowState'>, [Outlook, string]> = {
  HEALTHY: ['GOOD', 'There is work, and none of it waits for verification.'],
  ATTENTION: ['UNDER_WAY', 'Some work waits for verification.'],
  STARVED: ['WAITING', 'Nothing is ready or in progress.'],
  HUMAN_BLOCKED: ['DOUBTFUL', 'Work is piling up for verification.'],
  FLOW_BLOCKED: ['BAD', 'So much waits for verification that the flow is blocked.'],
};

const [FEW, MOST] = [10, 500];

interface QueueProps {
  readonly title: string;
  readonly head: ResultOf<typeof HEAD>;
  readonly steps: Record<string, ResultOf<typeof WAITING>>;
  readonly each: number;
}

function Queue({ title, head: { item, reason, guidance }, steps, each }: QueueProps): ReactNode {
  const place = usePlace();
  const command = (guidance?.nextStep ?? guidance?.recoveryStep)?.command;
  return (
    <div className="stack">
      <Panel title={title}>
        {item ? (
          <div className="next">
            <strong>
              Next: <ItemLink item={item} />
            </strong>
            <span>{withCode(reason)}</span>
            {command && <code>{command}</code>}
          </div>
        ) : (
          <Empty title="Nothing is next">{withCode(reason)}</Empty>
        )}
      </Panel>
      {Object.entries(steps).map(
        ([name, { totalCount, nodes }]) =>
          totalCount > 0 && (
            <Panel
              key={name}
              title={name}
              aside={
                <>
                  {figure(totalCount)}
                  {totalCount > each && each < MOST && <a href={place.but({ each: each * 5 })}>Show more</a>}
                </>
              }
            >
              <ItemList items={nodes} total={totalCount} />
            </Panel>
          ),
      )}
    </div>
  );
}

export function Queues(): ReactNode {
  const each = Math.min(wholeNumber(usePlace().get('each')) || FEW, MOST);
  const answer = useAsk(QUEUES, { each, ...usePaging(15) });
  const state = answer.project && FLOW[answer.project.flow.state];
  return (
    <Page title="Queues" lead={state && <State outlook={state[0]}>{state[1]}</State>} answer={answer}>
      {({ flow, capacity }) => (
        <>
          <div className="columns even">
            <Queue
              title="For people"
              head={flow.human}
              each={each}
              steps={{
                'To decide': flow.decide,
                'To accept': flow.accept,
                'To archive': flow.archive,
                'To research': flow.research,
                'To turn into epics': flow.lay,
                'To break into stories': flow.decompose,
                'To plan': flow.plan,
                'To start': flow.start,
              }}
            />
            <Queue
              title="For agents"
              head={flow.agent}
              each={each}
              steps={{
                'In progress': flow.inProgress,
                'Sent back': flow.rework,
                Ready: flow.ready,
                Blocked: flow.blocked,
              }}
            />
          </div>
          {capacity.totalCount > 0 && (
            <Panel title="Tickets by epic">
              <Table heads={['Epic', 'Charge', '#Ready', '#In progress', '#Blocked', '#Inactive', '#Done']}>
                {capacity.nodes.map(({ epic, charge, ready, inFlight, blocked, inactive, done }) => (
                  <tr key={epic?.key ?? ''}>
                    <td className="main">{epic ? <ItemLink item={epic} /> : 'In no epic'}</td>
                    <td className="quiet">{capital(words(charge))}</td>
                    {[ready, inFlight, blocked, inactive, done].map((count, at) => (
                      <td key={at} className="figure">
                        {figure(count)}
                      </td>
                    ))}
                  </tr>
                ))}
              </Table>
              <Pager list={capacity} />
            </Panel>
          )}
        </>
      )}
    </Page>
  );
}
