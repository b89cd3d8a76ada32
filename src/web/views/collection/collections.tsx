import type { ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { graphql, PAGE } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { Mark } from '../../parts/item.js';
import { Empty, Page, Panel, Table } from '../../parts/page.js';
import { Pager, usePaging } from '../../parts/pager.js';
import { counted, figure, words } from '../../parts/words.js';

const COLLECTIONS = graphql(
  `query Collections($slug: String!, $at: Int, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    items(filter: { kinds: ["collection"] }, first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes { __typename ... on Collection { key title layout placementCount parent { title } } }
    }
  }
}`,
  [PAGE],
);

export function Collections(): ReactNode {
  const place = usePlace();
  return (
    <Page
      title="Collections"
      lead="Canvases on which items are placed."
      answer={useAsk(COLLECTIONS, usePaging(50))}
    >
      {({ items }) =>
        items.totalCount === 0 ? (
          <Empty title="There are no collections yet">
            Make one with the mutation <code>createCollection</code>, and fill it with <code>placeItem</code>.
          </Empty>
        ) : (
          <Panel title={counted(items.totalCount, 'collection')}>
            <Table heads={['Collection', 'Within', 'Layout', '#Placements']}>
              {items.nodes.map(
                (each) =>
                  each.__typename === 'Collection' && (
                    <tr key={each.key}>
                      <td className="main">
                        <a href={place.to('collection', { key: each.key })}>{each.title}</a>{' '}
                        <Mark itemKey={each.key} />
                      </td>
                      <td className="quiet">{each.parent?.title}</td>
                      <td className="quiet">{words(each.layout)}</td>
                      <td className="figure">{figure(each.placementCount)}</td>
                    </tr>
                  ),
              )}
            </Table>
            <Pager list={items} />
          </Panel>
        )
      }
    </Page>
  );
}
