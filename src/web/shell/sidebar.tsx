import type { ReactNode } from 'react';
import { useQuery } from 'urql';
import { navigate } from 'wouter/use-browser-location';
import { signOut, useCredentials } from '../data/credentials.js';
import { graphql } from '../data/graphql.js';
import { PORTFOLIO_URL, projectUrl, trackedSlugOf, usePlace } from '../data/place.js';
import { ROUTES } from './routes.js';
import { ThemeChoice } from './theme.js';

const PROJECTS = graphql(`query Projects { projects(first: 1000) { nodes { slug name } } }`);

export function Sidebar({ slug: shown }: { slug: string }): ReactNode {
  const slug = trackedSlugOf(shown);
  const place = usePlace();
  const { token } = useCredentials();
  const [{ data }, refresh] = useQuery({ query: PROJECTS });
  const projects = data?.projects.nodes ?? [];
  const groups = [...new Set(ROUTES.flatMap(({ menu }) => menu?.[0] ?? []))];
  return (
    <aside className="sidebar">
      <div className="brand">
        <a href={PORTFOLIO_URL} title="All projects">
          <img src="/icon.svg" alt="All projects" width="26" height="26" />
        </a>
        <select
          aria-label="Project"
          value={slug}
          onFocus={() => refresh()}
          onChange={({ target }) => navigate(projectUrl(target.value))}
        >
          {!projects.some((each) => each.slug === slug) && <option value={slug}>{slug}</option>}
          {projects.map((each) => (
            <option key={each.slug} value={each.slug}>
              {each.name}
            </option>
          ))}
        </select>
      </div>
      <nav aria-label="Views">
        {groups.map((group) => (
          <div key={group} role="group" aria-label={group}>
            <span aria-hidden>{group}</span>
            {ROUTES.filter(({ menu }) => menu?.[0] === group).map(({ view, menu }) => (
              <a key={view} href={place.to(view)} aria-current={view === place.view ? 'page' : undefined}>
                {menu?.[1]}
              </a>
            ))}
          </div>
        ))}
      </nav>
      <div className="settings">
        <ThemeChoice />
        {token !== null && <button onClick={signOut}>Sign out</button>}
      </div>
    </aside>
  );
}
