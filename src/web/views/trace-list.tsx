import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Choice, listOf } from '../parts/controls.js';
import { ITEM_PAGE, ItemTable } from '../parts/item-table.js';
import { KeyLink } from '../parts/item.js';
import { useKindOptions } from '../parts/kinds.js';
import { Page } from '../parts/page.js';
import { usePaging } from '../parts/pager.js';

const TRACE = graphql(
  `query TraceList(
  $slug: String!, $at: Int, $key: String!, $direction: TraceDirection!, $kinds: [String!],
  $first: Int, $after: String, $last: Int, $before: String
) {
  project(slug: $slug, at: $at) {
    trace(key: $key, direction: $direction, kinds: $kinds) {
      items(first: $first, after: $after, last: $last, before: $before) { ...ItemPage }
    }
  }
}`,
  [ITEM_PAGE],
);

/** A whole trace, page by page, for when its graph has to fold some of it. */
export function TraceList(): ReactNode {
  const { get } = usePlace();
  const key = get('key') ?? '';
  const direction = get('direction') === 'UP' ? 'UP' : 'DOWN';
  const answer = useAsk(TRACE, { key, direction, kinds: listOf(get('kind')), ...usePaging(50) });
  const controls = (
    <>
      <Choice
        label="Direction"
        param="direction"
        fallback="DOWN"
        options={[
          ['DOWN', 'Downstream'],
          ['UP', 'Upstream'],
        ]}
      />
      <Choice label="Kind" param="kind" options={[['', 'Any'], ...useKindOptions()]} />
    </>
  );
  return (
    <Page
      title="Trace"
      lead={
        <>
          The lineage of <KeyLink itemKey={key} />, nearest first.
        </>
      }
      controls={controls}
      answer={answer}
    >
      {({ trace }) => <ItemTable items={trace.items} />}
    </Page>
  );
}
