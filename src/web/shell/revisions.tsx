import { useMemo, type ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useAsk, useScope } from '../data/ask.js';
import { COMPARISON, MarksContext, marksOf } from '../data/comparison.js';
import { graphql } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Failure } from '../parts/page.js';
import { counted, moment, shift } from '../parts/words.js';

const REVISIONS = graphql(`query Revisions($slug: String!, $at: Int) {
  project(slug: $slug, at: $at) {
    commits(first: 30) { nodes { revision at } }
    baselines(first: 30) { nodes { name revision } }
  }
}`);

/** The recent and the named revisions. History has all the others. */
export function RevisionChoices(): ReactNode {
  const place = usePlace();
  const { head } = useScope();
  const { project } = useAsk(REVISIONS, {}, { at: head });
  const known = new Map<number, string>();
  for (const { revision, at } of project?.commits.nodes ?? [])
    known.set(revision, `r${revision} · ${moment(at)}`);
  for (const { revision, name } of project?.baselines.nodes ?? [])
    known.set(revision, `r${revision} · ${name}`);
  for (const revision of [place.at, place.compare])
    if (revision !== undefined && !known.has(revision)) known.set(revision, `r${revision}`);

  const choice = (label: string, param: 'at' | 'compare', none: string): ReactNode => (
    <label className="field">
      <span>{label}</span>
      <select
        value={place[param] ?? ''}
        onChange={({ target }) => navigate(place.but({ [param]: target.value }))}
      >
        <option value="">{none}</option>
        {[...known].map(([revision, text]) => (
          <option key={revision} value={revision}>
            {text}
          </option>
        ))}
      </select>
    </label>
  );
  return (
    <>
      {choice('Revision', 'at', `Latest (r${head})`)}
      {choice('Compare with', 'compare', 'Nothing')}
    </>
  );
}

/** Says which revisions are in view, and lets the view mark the items that differ. */
export function WithRevisions({ children }: { children: ReactNode }): ReactNode {
  const place = usePlace();
  const { head } = useScope();
  const { project, error, retry } = useAsk(
    COMPARISON,
    { from: place.compare ?? 0 },
    { skip: place.compare === undefined },
  );
  const diff = project?.diff;
  const marks = useMemo(() => diff && marksOf(diff), [diff]);
  const isPartial =
    diff && [diff.items, diff.requirements].some((list) => list.totalCount > list.nodes.length);
  return (
    <MarksContext value={marks}>
      {place.at !== undefined && (
        <div className="banner">
          <span>
            This is <strong>revision {place.at}</strong> of {head}. It will not change, and cannot be edited.
          </span>
          <a href={place.but({ at: null })}>Back to the latest</a>
        </div>
      )}
      {place.compare !== undefined && (
        <div className="banner">
          <span>
            <strong>Compared with revision {place.compare}</strong>
            {diff &&
              `: coverage ${shift(diff.coverageBefore.percent, diff.coverageAfter.percent)}, ${counted(diff.items.totalCount, 'item')} changed, ${counted(diff.newFindings.totalCount, 'new finding')}, ${diff.resolvedFindings.totalCount} resolved.`}
            {isPartial && ' Only the first 1,000 changes are marked.'}
          </span>
          {place.view !== 'history' && <a href={place.to('history')}>See the changes</a>}
          <a href={place.but({ compare: null })}>Stop comparing</a>
          <Failure error={error} retry={retry} />
        </div>
      )}
      {children}
    </MarksContext>
  );
}
