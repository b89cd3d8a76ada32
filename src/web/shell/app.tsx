import { useEffect, type ReactNode } from 'react';
import { useQuery } from 'urql';
import { navigate } from 'wouter/use-browser-location';
import { useCredentials } from '../data/credentials.js';
import { projectUrl, usePlace } from '../data/place.js';
import { Empty, Failure, Loading } from '../parts/page.js';
import { Frame } from './frame.js';
import { PROJECTS } from './sidebar.js';
import { SignIn } from './sign-in.js';

/** With no project named, goes to the first. */
function Entrance(): ReactNode {
  const [{ data, error }, retry] = useQuery({ query: PROJECTS });
  const first = data?.projects.nodes[0]?.slug;
  useEffect(() => {
    if (first !== undefined) navigate(projectUrl(first), { replace: true });
  }, [first]);
  return (
    <main className="door">
      {error ? (
        <Failure error={error} retry={() => retry()} />
      ) : !data || first ? (
        <Loading />
      ) : (
        <div className="panel">
          <h1>trk</h1>
          <Empty title="This server has no projects yet">
            Run <code>trk sync</code> in a repository.
          </Empty>
          <button onClick={() => retry()}>Look again</button>
        </div>
      )}
    </main>
  );
}

export function App(): ReactNode {
  const { token, refused } = useCredentials();
  const { slug } = usePlace();
  if (refused) return <SignIn rejected={token !== null} />;
  return slug === undefined ? <Entrance key={token} /> : <Frame key={`${slug} ${token}`} slug={slug} />;
}
