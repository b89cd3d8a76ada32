import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { BRIEF, graphql, PAGE } from '../data/graphql.js';
import { ItemLink, SourceLink } from './item.js';
import { Empty, Panel, Table } from './page.js';
import { Pager } from './pager.js';
import { Standing } from './state.js';
import { counted, words } from './words.js';

export const ITEM_PAGE = graphql(
  `fragment ItemPage on ItemConnection {
  totalCount pageInfo { ...Page } nodes { ...Brief source { path line } }
}`,
  [BRIEF, PAGE],
);

export function ItemTable({ items }: { items: ResultOf<typeof ITEM_PAGE> }): ReactNode {
  return (
    <Panel title={counted(items.totalCount, 'item')}>
      {items.totalCount === 0 ? (
        <Empty title="No item matches">Try fewer filters.</Empty>
      ) : (
        <Table heads={['Item', 'Kind', 'State', 'Source']}>
          {items.nodes.map((item) => (
            <tr key={item.key}>
              <td className="main">
                <ItemLink item={item} />
              </td>
              <td className="quiet tight">{words(item.kind)}</td>
              <td className="tight">
                <Standing item={item} />
              </td>
              <td>
                <SourceLink source={item.source} />
              </td>
            </tr>
          ))}
        </Table>
      )}
      <Pager list={items} />
    </Panel>
  );
}
