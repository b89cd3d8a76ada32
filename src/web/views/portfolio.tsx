import { useEffect, type ReactNode } from 'react';
import { useQuery } from 'urql';
import { navigate } from 'wouter/use-browser-location';
import { graphql } from '../data/graphql.js';
import { projectUrl } from '../data/place.js';
import { Meter, Sparkline } from '../parts/charts.js';
import { Empty, Failure, Loading, Panel, Table } from '../parts/page.js';
import { counted } from '../parts/words.js';

const PORTFOLIO = graphql(`query Portfolio {
  projects(first: 1000) {
    totalCount
    nodes { slug name trend { requirements covered percent useCases ready } }
  }
}`);

/** Every project. With `skipIfAlone`, a server that has just one goes straight to it. */
export function Portfolio({ skipIfAlone }: { skipIfAlone: boolean }): ReactNode {
  const [{ data, error }, retry] = useQuery({ query: PORTFOLIO });
  const { nodes = [], totalCount = 0 } = data?.projects ?? {};
  const only = skipIfAlone && totalCount === 1 ? nodes[0]?.slug : undefined;
  useEffect(() => {
    if (only !== undefined) navigate(projectUrl(only), { replace: true });
  }, [only]);

  if (error || !data || only !== undefined)
    return (
      <main className="door">{error ? <Failure error={error} retry={() => retry()} /> : <Loading />}</main>
    );
  if (totalCount === 0) {
    return (
      <main className="door">
        <div className="panel">
          <h1>trk</h1>
          <Empty title="This server has no projects yet">
            Run <code>trk sync</code> in a repository.
          </Empty>
          <button onClick={() => retry()}>Look again</button>
        </div>
      </main>
    );
  }
  return (
    <main className="page portfolio">
      <h1>Projects</h1>
      <Panel
        title={counted(totalCount, 'project')}
        aside={totalCount > nodes.length && `The first ${nodes.length}`}
      >
        <Table heads={['Project', 'Coverage', '#Covered', '#Use cases ready', 'Trend']}>
          {nodes.map(({ slug, name, trend }) => {
            const now = trend.at(-1);
            const percents = trend.flatMap(({ percent }) => percent ?? []);
            return (
              <tr key={slug}>
                <td className="main">
                  <a href={projectUrl(slug)}>{name}</a>
                </td>
                <td>
                  <Meter value={now?.percent ?? null} />
                </td>
                <td className="figure tight">
                  {now?.requirements ? `${now.covered} of ${now.requirements}` : '–'}
                </td>
                <td className="figure tight">{now?.useCases ? `${now.ready} of ${now.useCases}` : '–'}</td>
                <td>
                  {percents.length > 1 && <Sparkline label={`Coverage of ${name}`} values={percents} />}
                </td>
              </tr>
            );
          })}
        </Table>
      </Panel>
    </main>
  );
}
