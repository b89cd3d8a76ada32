import type { ReactNode } from 'react';
import { useQuery } from 'urql';
import { navigate } from 'wouter/use-browser-location';
import { graphql } from '../data/graphql.js';
import { projectUrl, trackedSlugOf, usePlace } from '../data/place.js';

const BRANCHES = graphql(`query Branches($slug: String!) {
  project(slug: $slug) {
    repositories { source trackedBranch }
    branches(first: 1000) { nodes { name project { slug } } }
  }
}`);

/** Shown only where some branch has a view. */
export function BranchChoice({ slug }: { slug: string }): ReactNode {
  const place = usePlace();
  const tracked = trackedSlugOf(slug);
  const [{ data }, refresh] = useQuery({ query: BRANCHES, variables: { slug: tracked } });
  const branches = data?.project?.branches.nodes ?? [];
  if (branches.length === 0) return null;
  const trackedBranch = data?.project?.repositories.find(({ source }) => source === null)?.trackedBranch;
  const choose = (chosen: string): void => {
    // Revisions and cursors belong to one branch. The view and its subject carry over.
    const [view, key] = [chosen === tracked && place.view === 'branch' ? '' : place.view, place.get('key')];
    navigate(`${projectUrl(chosen)}${view && `/${view}`}${key ? `?key=${encodeURIComponent(key)}` : ''}`);
  };
  return (
    <label className="field">
      <span>Branch</span>
      <select value={slug} onFocus={() => refresh()} onChange={({ target }) => choose(target.value)}>
        <option value={tracked}>{trackedBranch ? `${trackedBranch} (tracked)` : 'Tracked'}</option>
        {branches.map(({ name, project }) => (
          <option key={name} value={project.slug}>
            {name}
          </option>
        ))}
      </select>
    </label>
  );
}

export function BranchBanner({ slug }: { slug: string }): ReactNode {
  const place = usePlace();
  const tracked = trackedSlugOf(slug);
  if (tracked === slug) return null;
  return (
    <div className="banner">
      <span>
        This is the branch <strong>{slug.slice(tracked.length + 1)}</strong>. What is changed here stays here,
        and goes when the view expires.
      </span>
      {place.view !== 'branch' && <a href={place.to('branch')}>Compare with the tracked branch</a>}
    </div>
  );
}
