import type { ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { graphql, PAGE } from '../../data/graphql.js';
import { ItemLink } from '../../parts/item.js';
import { Await, Empty, Panel } from '../../parts/page.js';
import { Pager, usePaging } from '../../parts/pager.js';
import { State } from '../../parts/state.js';
import { words } from '../../parts/words.js';

const LINKS = graphql(
  `query Links($slug: String!, $at: Int, $key: String!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    item(key: $key) {
      links(first: $first, after: $after, last: $last, before: $before) {
        totalCount
        pageInfo { ...Page }
        nodes { type fromKey toKey suspect origin symbols { name line endLine } from { key kind name title } to { key kind name title } }
      }
    }
  }
}`,
  [PAGE],
);

/** How a link reads from its far end. */
const PASSIVES: Record<string, string> = {
  part_of: 'has part',
  serves: 'served by',
  refines: 'refined by',
  implements: 'implemented by',
  addresses: 'addressed by',
  verifies: 'verified by',
  provides: 'provided by',
  measures: 'measured by',
  requires: 'required by',
  constrains: 'constrained by',
  includes: 'included in',
  decides: 'decided by',
  supersedes: 'superseded by',
  depends_on: 'needed by',
  informs: 'informed by',
  mentions: 'mentioned by',
};

export function Links({ itemKey }: { itemKey: string }): ReactNode {
  const answer = useAsk(LINKS, { key: itemKey, ...usePaging(15, 'links') });
  return (
    <Panel title="Links">
      <Await answer={answer}>
        {({ item }) =>
          !item?.links.totalCount ? (
            <Empty title="It has no links" />
          ) : (
            <>
              <ul className="rows">
                {item.links.nodes.map(({ type, fromKey, toKey, from, to, suspect, origin, symbols }) => {
                  const [verb, other, otherKey] =
                    fromKey === itemKey
                      ? [words(type), to, toKey]
                      : [PASSIVES[type] ?? `← ${words(type)}`, from, fromKey];
                  return (
                    <li key={`${fromKey} ${type} ${toKey}`} className="category">
                      <span className="quiet">{verb}</span>
                      <span>
                        {other ? (
                          <ItemLink item={other} />
                        ) : (
                          <>
                            {otherKey} <State outlook="BAD">missing</State>
                          </>
                        )}{' '}
                        {suspect && <State outlook="DOUBTFUL">suspect</State>}{' '}
                        {origin !== 'STATED' && (
                          <span className="quiet">
                            ({origin === 'HISTORY' ? 'from history' : 'inferred'})
                          </span>
                        )}
                        {symbols.map(({ name, line, endLine }) => (
                          <div key={name} className="quiet">
                            <code>{name}</code> · lines {line}–{endLine}
                          </div>
                        ))}
                      </span>
                    </li>
                  );
                })}
              </ul>
              <Pager list={item.links} name="links" />
            </>
          )
        }
      </Await>
    </Panel>
  );
}
