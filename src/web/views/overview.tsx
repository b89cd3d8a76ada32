import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Meter, presentStates, Sparkline, StateBar } from '../parts/charts.js';
import { CheckCounts } from '../parts/findings.js';
import { ItemLink } from '../parts/item.js';
import { NEED, NeedName } from '../parts/needs.js';
import { Empty, Page, Panel } from '../parts/page.js';
import { COVERAGE_OUTLOOKS, State } from '../parts/state.js';
import { capital, counted, countedKind, figure, moment, percent, words } from '../parts/words.js';

const OVERVIEW = graphql(
  `query Overview($slug: String!, $at: Int) {
  project(slug: $slug, at: $at) {
    name
    description
    coverage { percent covered total states { state count } }
    useCases { totalCount }
    ready: useCases(ready: true) { totalCount }
    ranking(first: 4) { nodes { useCase { key kind name title } readiness { percent } } }
    deliverables(nearestFirst: true, first: 4) { totalCount nodes { item { key kind name title } readiness { percent } } }
    delivered: deliverables(ready: true) { totalCount }
    findingCounts { check severity count }
    layers {
      layer question count failingCount
      kinds { kind count }
      errors: findings(severities: [ERROR]) { totalCount }
      warnings: findings(severities: [WARNING]) { totalCount }
    }
    blockers(first: 5) { totalCount nodes { need { ...Needed } valueHeldBack useCases { totalCount } deliverables { totalCount } } }
    commits(first: 4) { nodes { revision at actor summary } }
  }
}`,
  [NEED],
);

// Asked apart, since it reads several revisions and the rest need not wait for that.
const TREND = graphql(`query Trend($slug: String!, $at: Int) {
  project(slug: $slug, at: $at) {
    series(points: 8) { revision coverage { percent } ready: useCases(ready: true) { totalCount } }
  }
}`);

type Project = NonNullable<ResultOf<typeof OVERVIEW>['project']>;

function Trend({ label, values = [] }: { label: string; values?: readonly number[] }): ReactNode {
  return values.length > 1 && <Sparkline label={`${label} over the revisions`} values={values} />;
}

function Headlines({
  project: { coverage, useCases, ready, ranking, findingCounts, deliverables, delivered },
}: {
  project: Project;
}): ReactNode {
  const place = usePlace();
  const series = useAsk(TREND, {}).project?.series;
  const nearest =
    useCases.totalCount > 0
      ? ranking.nodes.map(({ useCase, readiness }) => ({ item: useCase, readiness }))
      : deliverables.nodes;
  const found = findingCounts.reduce((sum, { count }) => sum + count, 0);
  return (
    <div className="tiles">
      <Panel title={<a href={place.to('coverage')}>Coverage</a>}>
        <div className="headline">
          <p>
            <b>{percent(coverage.percent)}</b>{' '}
            {coverage.total > 0
              ? `${figure(coverage.covered)} of ${counted(coverage.total, 'requirement')}`
              : 'No requirements yet'}
          </p>
          <Trend label="Coverage" values={series?.flatMap((each) => each.coverage.percent ?? [])} />
        </div>
        <StateBar states={coverage.states} />
        <ul className="brief">
          {presentStates(coverage.states).map(({ state, count }) => (
            <li key={state} className="spread">
              <a href={place.to('coverage', { state })}>
                <State outlook={COVERAGE_OUTLOOKS[state]}>{words(state)}</State>
              </a>
              <span className="figure">{figure(count)}</span>
            </li>
          ))}
        </ul>
      </Panel>
      <Panel title={<a href={place.to('use-cases')}>Readiness</a>}>
        <div className="headline">
          {useCases.totalCount > 0 ? (
            <p>
              <b>{figure(ready.totalCount)}</b> of {counted(useCases.totalCount, 'use case')} ready
            </p>
          ) : deliverables.totalCount > 0 ? (
            <p>
              <b>{figure(delivered.totalCount)}</b> of {counted(deliverables.totalCount, 'deliverable')} ready
            </p>
          ) : (
            <p>
              <b>–</b> No use cases yet
            </p>
          )}
          {useCases.totalCount > 0 && (
            <Trend label="Ready use cases" values={series?.map((each) => each.ready.totalCount)} />
          )}
        </div>
        <ul className="brief">
          {nearest.map(({ item, readiness }) => (
            <li key={item.key} className="spread">
              <span className="clip">
                <ItemLink item={item} />
              </span>
              <Meter value={readiness.percent} />
            </li>
          ))}
        </ul>
      </Panel>
      <Panel title={<a href={place.to('findings')}>Findings</a>}>
        <div className="headline">
          <p>
            <b>{figure(found)}</b>{' '}
            {found > 0 ? `from ${counted(findingCounts.length, 'check')}` : 'Every check passes'}
          </p>
        </div>
        <CheckCounts className="brief" counts={findingCounts.slice(0, 5)} />
      </Panel>
    </div>
  );
}

function Layers({ layers }: Pick<Project, 'layers'>): ReactNode {
  const place = usePlace();
  return (
    <ol className="rows layers">
      {layers.map(({ layer, question, count, kinds, failingCount, errors, warnings }) => (
        <li key={layer}>
          <div>
            <a href={place.to('items', { layer })}>
              <strong>{capital(words(layer))}</strong>
            </a>
            <div className="quiet">{question}</div>
          </div>
          <div className="facts">
            {kinds
              .filter((each) => each.count > 0)
              .map((each) => (
                <a key={each.kind} href={place.to('items', { kind: each.kind })}>
                  {countedKind(each.count, each.kind)}
                </a>
              ))}
          </div>
          <div className="health">
            {failingCount > 0 && <State outlook="BAD">{figure(failingCount)} failing</State>}
            {errors.totalCount > 0 && (
              <a href={place.to('findings', { layer, severity: 'ERROR' })}>
                <State outlook="BAD">{counted(errors.totalCount, 'error')}</State>
              </a>
            )}
            {warnings.totalCount > 0 && (
              <a href={place.to('findings', { layer, severity: 'WARNING' })}>
                <State outlook="DOUBTFUL">{counted(warnings.totalCount, 'warning')}</State>
              </a>
            )}
            {failingCount + errors.totalCount + warnings.totalCount === 0 &&
              (count > 0 ? (
                <State outlook="GOOD">no findings</State>
              ) : (
                <State outlook="DROPPED">empty</State>
              ))}
          </div>
        </li>
      ))}
    </ol>
  );
}

export function Overview(): ReactNode {
  const place = usePlace();
  const answer = useAsk(OVERVIEW, {});
  return (
    <Page
      title="Overview"
      lead={answer.project?.description ?? 'Why it exists, whether it was built, and how ready it is.'}
      answer={answer}
    >
      {(project) => (
        <>
          <Headlines project={project} />
          <div className="columns">
            <Panel title="The nine layers">
              <Layers layers={project.layers} />
            </Panel>
            <div className="stack">
              <Panel
                title="Top blockers"
                aside={
                  project.blockers.totalCount > 0 && (
                    <a href={place.to('use-cases')}>All {figure(project.blockers.totalCount)}</a>
                  )
                }
              >
                {project.blockers.totalCount === 0 && <Empty title="No use case is held back" />}
                <ol className="rows">
                  {project.blockers.nodes.map(({ need, valueHeldBack, useCases, deliverables }) => (
                    <li key={need.key}>
                      <div className="spread">
                        <NeedName need={need} />
                        <span className="quiet figure">
                          {counted(
                            deliverables.totalCount,
                            useCases.totalCount > 0 ? 'use case' : 'deliverable',
                          )}
                          {valueHeldBack !== null && ` · value ${figure(valueHeldBack)}`}
                        </span>
                      </div>
                      <div className="quiet">{need.reason}</div>
                    </li>
                  ))}
                </ol>
              </Panel>
              <Panel title="Latest changes" aside={<a href={place.to('history')}>History</a>}>
                {project.commits.nodes.length === 0 && (
                  <Empty title="Nothing has been committed">
                    Run <code>trk sync</code> in the repository.
                  </Empty>
                )}
                <ol className="rows">
                  {project.commits.nodes.map(({ revision, at, actor, summary }) => (
                    <li key={revision}>
                      <a href={place.to('history', { at: revision, compare: revision - 1 })}>{summary}</a>
                      <div className="quiet">
                        r{revision} · {actor} · {moment(at)}
                      </div>
                    </li>
                  ))}
                </ol>
              </Panel>
            </div>
          </div>
        </>
      )}
    </Page>
  );
}
