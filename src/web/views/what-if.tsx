import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useAsk } from '../data/ask.js';
import { graphql, PAGE } from '../data/graphql.js';
import { toggled, usePlace } from '../data/place.js';
import { Effects, EFFECTS } from '../parts/effects.js';
import { NEED, NeedName } from '../parts/needs.js';
import { Await, Empty, Panel, QueryLink } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { counted, figure } from '../parts/words.js';

const BLOCKERS = graphql(
  `query Blockers($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    blockers(first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes { need { ...Needed } valueHeldBack useCases { totalCount } tickets(first: 20) { nodes { key name title } } }
    }
  }
}`,
  [NEED, PAGE],
);

const WHAT_IF = graphql(
  `query WhatIf($slug: String!, $at: Int, $done: [String!], $provided: [String!], $passing: [String!]) {
  project(slug: $slug, at: $at) { whatIf(done: $done, provided: $provided, passing: $passing) { ...Effects } }
}`,
  [EFFECTS],
);

const SUPPOSITIONS: Record<string, string> = {
  capability: 'is provided',
  benchmark: 'passes',
  ticket: 'is done',
};
const kindOf = (key: string): string => key.slice(0, key.indexOf(':'));

function Supposition({ itemKey, name }: { itemKey: string; name: string }): ReactNode {
  const place = usePlace();
  const [supposed, verb] = [place.all('suppose'), SUPPOSITIONS[kindOf(itemKey)]];
  const toggle = (): void => navigate(place.but({ suppose: toggled(supposed, itemKey) }), { replace: true });
  return (
    verb && (
      <label className="tick">
        <input type="checkbox" checked={supposed.includes(itemKey)} onChange={toggle} /> {name} {verb}
      </label>
    )
  );
}

export function WhatIf(): ReactNode {
  const place = usePlace();
  const supposed = place.all('suppose');
  const ofKind = (kind: string): string[] => supposed.filter((key) => kindOf(key) === kind);
  const blockers = useAsk(BLOCKERS, usePaging(20, 'blockers'));
  const outcome = useAsk(
    WHAT_IF,
    { done: ofKind('ticket'), provided: ofKind('capability'), passing: ofKind('benchmark') },
    { skip: supposed.length === 0 },
  );
  return (
    <div className="columns even">
      <Panel title="Blockers, by the value that they hold back" aside={<QueryLink answer={blockers} />}>
        <Await answer={blockers}>
          {({ blockers: list }) => (
            <>
              {list.totalCount === 0 && <Empty title="No use case is held back" />}
              <ol className="rows">
                {list.nodes.map(({ need, valueHeldBack, useCases, tickets }) => (
                  <li key={need.key}>
                    <div className="spread">
                      <span>
                        <NeedName need={need} /> <span className="quiet">· {need.reason}</span>
                      </span>
                      <span className="quiet figure">
                        {counted(useCases.totalCount, 'use case')}
                        {valueHeldBack !== null && ` · value ${figure(valueHeldBack)}`}
                      </span>
                    </div>
                    <Supposition itemKey={need.key} name={need.name} />
                    {tickets.nodes
                      .filter(({ key }) => key !== need.key)
                      .map(({ key, name, title }) => (
                        <Supposition key={key} itemKey={key} name={`${name} (${title})`} />
                      ))}
                  </li>
                ))}
              </ol>
              <Pager list={list} name="blockers" />
            </>
          )}
        </Await>
      </Panel>
      <div className="sticky" aria-live="polite">
        <Panel
          title="What if?"
          aside={
            supposed.length > 0 && (
              <>
                <QueryLink answer={outcome} />
                <a href={place.but({ suppose: null })}>Clear all {supposed.length}</a>
              </>
            )
          }
        >
          {supposed.length === 0 ? (
            <Empty title="Tick some work to suppose it finished">
              You will see what that does to coverage and readiness. Nothing is written.
            </Empty>
          ) : (
            <Await answer={outcome}>{({ whatIf }) => <Effects diff={whatIf} />}</Await>
          )}
        </Panel>
      </div>
    </div>
  );
}
