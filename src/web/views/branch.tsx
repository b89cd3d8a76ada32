import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { Effects, EFFECTS } from '../parts/effects.js';
import { FINDING, FindingList } from '../parts/findings.js';
import { KeyLink } from '../parts/item.js';
import { Empty, Page, Panel } from '../parts/page.js';
import { State } from '../parts/state.js';
import { counted, words } from '../parts/words.js';

const COMPARISON = graphql(
  `query BranchComparison($slug: String!, $at: Int) {
  project(slug: $slug, at: $at) {
    diff: diffFromTracked {
      ...Effects
      regressions
      items(ops: [CREATED, UPDATED, DELETED], first: 50) { totalCount nodes { key op } }
      newFindings(first: 20) { totalCount nodes { ...Found } }
    }
  }
}`,
  [EFFECTS, FINDING],
);

const MOST_REGRESSIONS = 20;

const firstOf = (shown: number, total: number): string | false => total > shown && `The first ${shown}`;

export function Branch(): ReactNode {
  const answer = useAsk(COMPARISON, {});
  return (
    <Page
      title="Compared with the tracked branch"
      lead="What the tracked branch has gained since the two parted shows here as lost."
      answer={answer}
    >
      {({ diff }) => {
        const { regressions, items, newFindings } = diff;
        return (
          <div className="columns even">
            <div className="stack">
              <Panel
                title={counted(regressions.length, 'regression')}
                aside={firstOf(MOST_REGRESSIONS, regressions.length)}
              >
                {regressions.length === 0 && <Empty title="Nothing is worse on this branch" />}
                {regressions.slice(0, MOST_REGRESSIONS).map((text) => (
                  <p key={text}>
                    <State outlook="BAD">{text}</State>
                  </p>
                ))}
              </Panel>
              <Panel title="Coverage and readiness">
                <Effects diff={diff} />
              </Panel>
              {newFindings.totalCount > 0 && (
                <Panel
                  title={counted(newFindings.totalCount, 'new finding')}
                  aside={firstOf(newFindings.nodes.length, newFindings.totalCount)}
                >
                  <FindingList findings={newFindings.nodes} />
                </Panel>
              )}
            </div>
            <Panel
              title={`${counted(items.totalCount, 'item')} changed`}
              aside={firstOf(items.nodes.length, items.totalCount)}
            >
              <ul className="rows">
                {items.nodes.map(({ key, op }) => (
                  <li key={key} className="spread">
                    {op === 'DELETED' ? <s>{key}</s> : <KeyLink itemKey={key}>{key}</KeyLink>}
                    <span className="quiet">{words(op)}</span>
                  </li>
                ))}
              </ul>
            </Panel>
          </div>
        );
      }}
    </Page>
  );
}
