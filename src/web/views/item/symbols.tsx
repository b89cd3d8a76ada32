import type { ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { graphql, PAGE } from '../../data/graphql.js';
import { Panel } from '../../parts/page.js';
import { Pager, usePaging } from '../../parts/pager.js';
import { State } from '../../parts/state.js';
import { words } from '../../parts/words.js';

const LIST = graphql(
  `fragment SymbolList on SymbolConnection { totalCount pageInfo { ...Page } nodes { name kind line endLine result } }`,
  [PAGE],
);

const SYMBOLS = graphql(
  `query Symbols($slug: String!, $at: Int, $key: String!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    item(key: $key) {
      __typename
      ... on Code { symbols(first: $first, after: $after, last: $last, before: $before) { ...SymbolList } }
      ... on Test { symbols(first: $first, after: $after, last: $last, before: $before) { ...SymbolList } }
    }
  }
}`,
  [LIST],
);

const OUTLOOKS = { PASSED: 'GOOD', STALE: 'DOUBTFUL', FAILED: 'BAD', SKIPPED: 'WAITING' } as const;

export function Symbols({ itemKey }: { itemKey: string }): ReactNode {
  const item = useAsk(SYMBOLS, { key: itemKey, ...usePaging(25, 'symbols') }).project?.item;
  if (!item || !('symbols' in item) || item.symbols.totalCount === 0) return null;
  return (
    <Panel title="Functions and test cases">
      <ul className="rows">
        {item.symbols.nodes.map(({ name, kind, line, endLine, result }) => (
          <li key={name} className="spread">
            <span>
              <code>{name}</code>{' '}
              <span className="quiet">
                {words(kind ?? '')}, lines {line}–{endLine}
              </span>
            </span>
            {result && <State outlook={OUTLOOKS[result]}>{words(result)}</State>}
          </li>
        ))}
      </ul>
      <Pager list={item.symbols} name="symbols" />
    </Panel>
  );
}
