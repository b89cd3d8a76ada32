import type { ResultOf } from 'gql.tada';
import { Fragment, type ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql, PAGE, type Enum } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { presentStates, StateBar } from '../parts/charts.js';
import { listOf, oneOf } from '../parts/controls.js';
import { ItemLink } from '../parts/item.js';
import { Await, Empty, Page, Panel, Table } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { COVERAGE_OUTLOOKS, CoverageState } from '../parts/state.js';
import { counted, figure, percent } from '../parts/words.js';

const REQUIREMENTS = graphql(
  `fragment Requirements on RequirementCoverageConnection {
  totalCount pageInfo { ...Page } nodes { state reason requirement { key kind name title } }
}`,
  [PAGE],
);

const COVERAGE = graphql(
  `query Coverage(
  $slug: String!, $at: Int, $states: [CoverageState!], $flat: Boolean!, $first: Int, $after: String, $last: Int, $before: String
) {
  project(slug: $slug, at: $at) {
    coverage {
      percent covered total stale
      origins { origin count }
      states { state count }
      specs(first: $first, after: $after, last: $last, before: $before) @skip(if: $flat) {
        totalCount
        pageInfo { ...Page }
        nodes { spec { key kind name title } percent covered total states { state count } }
      }
      requirements(states: $states, first: $first, after: $after, last: $last, before: $before) @include(if: $flat) { ...Requirements }
    }
  }
}`,
  [PAGE, REQUIREMENTS],
);

const OF_SPEC = graphql(
  `query SpecCoverage($slug: String!, $at: Int, $key: String!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    item(key: $key) {
      __typename
      ... on Spec { coverage { requirements(first: $first, after: $after, last: $last, before: $before) { ...Requirements } } }
    }
  }
}`,
  [REQUIREMENTS],
);

function Requirements({ list, name }: { list: ResultOf<typeof REQUIREMENTS>; name?: string }): ReactNode {
  if (list.totalCount === 0) return <Empty title="No requirements" />;
  return (
    <>
      <Table heads={['Requirement', 'State', 'Why']}>
        {list.nodes.map(({ requirement, state, reason }) => (
          <tr key={requirement.key}>
            <td className="main">
              <ItemLink item={requirement} />
            </td>
            <td className="tight">
              <CoverageState state={state} />
            </td>
            <td className="quiet">{reason}</td>
          </tr>
        ))}
      </Table>
      <Pager list={list} name={name} />
    </>
  );
}

export function SpecRequirements({ specKey }: { specKey: string }): ReactNode {
  const answer = useAsk(OF_SPEC, { key: specKey, ...usePaging(50, 'requirements') });
  return (
    <Await answer={answer}>
      {({ item }) =>
        item?.__typename === 'Spec' && <Requirements list={item.coverage.requirements} name="requirements" />
      }
    </Await>
  );
}

const STATES = Object.keys(COVERAGE_OUTLOOKS) as Enum<'CoverageState'>[];

export function Coverage(): ReactNode {
  const place = usePlace();
  const [chosen, open] = [place.get('state'), place.get('spec')];
  const answer = useAsk(COVERAGE, {
    states: listOf(oneOf(STATES, chosen)),
    flat: chosen !== undefined,
    ...usePaging(50),
  });
  const tab = (state: string | undefined, label: ReactNode): ReactNode => (
    <a key={state} className="button" href={place.to('coverage', { state })} aria-current={state === chosen}>
      {label}
    </a>
  );
  const toggle = (key: string): string =>
    place.but({ spec: key === open ? null : key, 'requirements.after': null, 'requirements.before': null });
  return (
    <Page
      title="Coverage"
      lead="Did we build what the specs say? A requirement is covered when it is verified or implemented."
      answer={answer}
    >
      {({ coverage: { specs, requirements, ...coverage } }) =>
        coverage.total === 0 ? (
          <Empty title="There are no requirements yet">
            Each section of a spec in <code>docs/specs</code> becomes one.
          </Empty>
        ) : (
          <>
            <section className="panel">
              <div className="headline">
                <p>
                  <b>{percent(coverage.percent)}</b> {figure(coverage.covered)} of{' '}
                  {counted(coverage.total, 'requirement')}
                  {coverage.origins.map(
                    ({ origin, count }) =>
                      origin !== 'STATED' &&
                      count > 0 &&
                      ` · ${figure(count)} ${origin === 'HISTORY' ? 'from history' : 'inferred'}`,
                  )}
                  {coverage.stale > 0 && ` · ${figure(coverage.stale)} with a stale pass`}
                </p>
              </div>
              <StateBar states={coverage.states} />
              <nav className="controls inset" aria-label="States">
                {tab(undefined, 'By spec')}
                {tab('any', 'Every requirement')}
                {presentStates(coverage.states).map(({ state, count }) =>
                  tab(
                    state,
                    <>
                      <CoverageState state={state} /> {figure(count)}
                    </>,
                  ),
                )}
              </nav>
            </section>
            {requirements && (
              <Panel title={counted(requirements.totalCount, 'requirement')}>
                <Requirements list={requirements} />
              </Panel>
            )}
            {specs && (
              <Panel title={counted(specs.totalCount, 'spec')}>
                <Table heads={['Spec', 'States', '#Covered', '#Share']}>
                  {specs.nodes.map(({ spec, states, covered, total, percent: share }) => (
                    <Fragment key={spec.key}>
                      <tr>
                        <td className="main">
                          <a
                            className="twist"
                            href={toggle(spec.key)}
                            aria-expanded={spec.key === open}
                            aria-label={`Requirements of ${spec.title}`}
                          />
                          <ItemLink item={spec} />
                        </td>
                        <td className="wide">
                          <StateBar states={states} />
                        </td>
                        <td className="figure">
                          {figure(covered)} of {figure(total)}
                        </td>
                        <td className="figure">{percent(share)}</td>
                      </tr>
                      {spec.key === open && (
                        <tr>
                          <td className="nested" colSpan={4}>
                            <SpecRequirements specKey={spec.key} />
                          </td>
                        </tr>
                      )}
                    </Fragment>
                  ))}
                </Table>
                <Pager list={specs} />
              </Panel>
            )}
          </>
        )
      }
    </Page>
  );
}
