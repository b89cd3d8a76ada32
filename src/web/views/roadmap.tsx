import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { BRIEF, graphql, PAGE, type Enum } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Meter } from '../parts/charts.js';
import { ItemLink, ItemList } from '../parts/item.js';
import { Empty, Page, Panel } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { Glyph, State, type Outlook } from '../parts/state.js';
import { counted, figure, words } from '../parts/words.js';

const ROADMAP = graphql(
  `query Roadmap($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    roadmap(first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes {
        state percent done total daysLeft risks
        milestone { key kind name title due }
        blockers(first: 10) { totalCount nodes { key reason item { key kind name title } } }
      }
    }
    unfinished: items(filter: { kinds: ["epic", "voyage"], phases: [OPEN, ACTIVE] }, first: 25) { totalCount nodes { ...Brief } }
    finished: items(filter: { kinds: ["epic", "voyage"], phases: [DONE] }, first: 15) { totalCount nodes { ...Brief } }
  }
}`,
  [BRIEF, PAGE],
);

const OUTLOOKS: Record<Enum<'MilestoneState'>, Outlook> = {
  DONE: 'GOOD',
  ON_TRACK: 'UNDER_WAY',
  AT_RISK: 'DOUBTFUL',
  OVERDUE: 'BAD',
  DROPPED: 'DROPPED',
};

const timeLeft = (days: number): string =>
  days === 0 ? 'today' : days > 0 ? `in ${counted(days, 'day')}` : `${counted(-days, 'day')} ago`;

export function Roadmap(): ReactNode {
  const place = usePlace();
  const answer = useAsk(ROADMAP, usePaging(25));
  return (
    <Page
      title="Roadmap"
      lead="Each milestone after those that it follows, with what blocks it."
      answer={answer}
    >
      {({ roadmap, unfinished, finished }) => (
        <>
          {roadmap.totalCount + unfinished.totalCount + finished.totalCount === 0 && (
            <Empty title="There are no milestones">
              Write one in <code>docs/roadmap</code>, and list what it includes.
            </Empty>
          )}
          {roadmap.nodes.map(({ milestone, state, blockers, daysLeft, ...progress }) => (
            <div key={milestone.key} className="milestone">
              <div className="due">
                <strong>{milestone.due ?? 'No date'}</strong>
                {daysLeft !== null && state !== 'DONE' && <div className="quiet">{timeLeft(daysLeft)}</div>}
              </div>
              <div className="rail">
                <Glyph outlook={OUTLOOKS[state]} />
              </div>
              <Panel
                title={<ItemLink item={milestone} />}
                aside={
                  <>
                    <span>
                      {figure(progress.done)} of {figure(progress.total)} done
                    </span>
                    <Meter value={progress.percent} />
                    <State outlook={OUTLOOKS[state]}>{words(state)}</State>
                  </>
                }
              >
                <ul className="rows">
                  {progress.risks.map((risk) => (
                    <li key={risk}>
                      <State outlook="DOUBTFUL">{risk}</State>
                    </li>
                  ))}
                  {blockers.nodes.map(({ key, item, reason }) => (
                    <li key={key} className="spread">
                      {item ? <ItemLink item={item} /> : key}
                      <span className="quiet">{reason}</span>
                    </li>
                  ))}
                  {blockers.totalCount > blockers.nodes.length && (
                    <li className="quiet">and {figure(blockers.totalCount - blockers.nodes.length)} more</li>
                  )}
                </ul>
              </Panel>
            </div>
          ))}
          <Pager list={roadmap} />
          {unfinished.totalCount + finished.totalCount > 0 && (
            <div className="columns even">
              <Panel
                title="Epics and voyages under way"
                aside={<a href={place.to('items', { layer: 'ROADMAP' })}>All</a>}
              >
                {unfinished.totalCount === 0 && <Empty title="All are finished" />}
                <ItemList items={unfinished.nodes} total={unfinished.totalCount} />
              </Panel>
              <Panel
                title="Finished"
                aside={<a href={place.to('items', { layer: 'ROADMAP', phase: 'DONE' })}>All</a>}
              >
                {finished.totalCount === 0 && <Empty title="None is finished yet" />}
                <ItemList items={finished.nodes} total={finished.totalCount} />
              </Panel>
            </div>
          )}
        </>
      )}
    </Page>
  );
}
