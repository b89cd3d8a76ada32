import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { anyOf, Choice, listOf, oneOf, TextFilter } from '../parts/controls.js';
import { ITEM_PAGE, ItemTable } from '../parts/item-table.js';
import { LAYERS, useKindOptions } from '../parts/kinds.js';
import { Page } from '../parts/page.js';
import { usePaging } from '../parts/pager.js';

const ITEMS = graphql(
  `query Items(
  $slug: String!, $at: Int, $layers: [Layer!], $kinds: [String!], $phases: [Phase!], $title: String, $path: String,
  $first: Int, $after: String, $last: Int, $before: String
) {
  project(slug: $slug, at: $at) {
    items(
      filter: { layers: $layers, kinds: $kinds, phases: $phases, titleContains: $title, path: $path }
      first: $first, after: $after, last: $last, before: $before
    ) { ...ItemPage }
  }
}`,
  [ITEM_PAGE],
);

const PHASES = ['OPEN', 'ACTIVE', 'DONE', 'DROPPED'] as const;

export function Items(): ReactNode {
  const { get } = usePlace();
  const answer = useAsk(ITEMS, {
    layers: listOf(oneOf(LAYERS, get('layer'))),
    kinds: listOf(get('kind')),
    phases: listOf(oneOf(PHASES, get('phase'))),
    title: get('title'),
    path: get('path'),
    ...usePaging(50),
  });
  const controls = (
    <>
      <Choice label="Layer" param="layer" options={anyOf(LAYERS)} />
      <Choice label="Kind" param="kind" options={[['', 'Any'], ...useKindOptions()]} />
      <Choice label="Phase" param="phase" options={anyOf(PHASES)} />
      <TextFilter label="Title" param="title" />
      <TextFilter label="File or folder" param="path" />
    </>
  );
  return (
    <Page title="Items" lead="Everything in the graph." controls={controls} answer={answer}>
      {({ items }) => <ItemTable items={items} />}
    </Page>
  );
}
