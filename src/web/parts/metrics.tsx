import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { graphql } from '../data/graphql.js';
import { Sparkline } from './charts.js';
import { Empty, Table } from './page.js';
import { State } from './state.js';
import { measure, words } from './words.js';

export const METRICS = graphql(`fragment Metrics on Benchmark {
  bounds { metric min max }
  trends { metric values direction }
  latestRun { at stale failures measurements { metric value withinBounds } }
}`);

function boundText(min: number | null, max: number | null): string {
  if (min === null) return `≤ ${measure(max)}`;
  return max === null ? `≥ ${measure(min)}` : `${measure(min)} to ${measure(max)}`;
}

/** A benchmark's latest run against its bounds, and how each metric got there. */
export function Metrics({
  benchmark: { bounds, trends, latestRun },
}: {
  benchmark: ResultOf<typeof METRICS>;
}): ReactNode {
  if (bounds.length === 0) return <Empty title="It has no bounds">Without any it can never be met.</Empty>;
  return (
    <>
      <Table heads={['Metric', '#Bound', '#Latest', 'Result', 'Runs against the bound']}>
        {bounds.map(({ metric, min, max }) => {
          const latest = latestRun?.measurements.find((each) => each.metric === metric);
          const trend = trends.find((each) => each.metric === metric);
          return (
            <tr key={metric} className="metric">
              <td>{metric}</td>
              <td className="figure">{boundText(min, max)}</td>
              <td className="figure">
                <strong>{measure(latest?.value)}</strong>
              </td>
              <td>
                {!latest ? (
                  <State outlook="WAITING">never run</State>
                ) : latest.withinBounds ? (
                  <State outlook="GOOD">within</State>
                ) : (
                  <State outlook="BAD">{latest.value === null ? 'not measured' : 'outside'}</State>
                )}
              </td>
              <td>
                {trend && trend.values.length > 0 && (
                  <Sparkline label={metric} values={trend.values} bounds={[min ?? [], max ?? []].flat()} />
                )}{' '}
                {trend?.direction && <span className="quiet">{words(trend.direction)}</span>}
              </td>
            </tr>
          );
        })}
      </Table>
      {latestRun?.stale && (
        <p className="inset">
          <State outlook="DOUBTFUL">The latest run is of an earlier definition.</State>
        </p>
      )}
      {latestRun?.failures.map((failure) => (
        <p key={failure} className="inset">
          <State outlook="BAD">{failure}</State>
        </p>
      ))}
    </>
  );
}
