import { lazy, Suspense, useState, type ReactNode } from 'react';
import { useAction, useAsk, useScope } from '../../data/ask.js';
import { graphql } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { KeyLink } from '../../parts/item.js';
import { Empty, Failure, Loading, Page } from '../../parts/page.js';
import { counted, figure } from '../../parts/words.js';
import { PLACEMENT, PlacementCard, type Placement } from './placement.js';

// Its library is as large as the rest of the explorer.
const Canvas = lazy(() => import('./canvas.js'));

const COLLECTION = graphql(
  `query Collection($slug: String!, $at: Int, $key: String!, $area: RectangleInput) {
  project(slug: $slug, at: $at) {
    collection(key: $key) {
      key title description layout zoom placementCount
      viewport { x y width height }
      extent { x y width height }
      ancestors { key title }
      children(first: 30) { nodes { key title } }
      contents(first: 500, query: { bounds: $area, visibility: [NORMAL, MINIMIZED] }) { totalCount nodes { ...Placed } }
    }
  }
}`,
  [PLACEMENT],
);

const MOVE = graphql(
  `mutation MovePlacement($input: UpdatePlacementInput!) { updatePlacement(input: $input) { revision } }`,
);

/** Positions give only the order here: top to bottom, then left to right. In columns, each `x` is a column. */
function Arranged({ layout, placements }: { layout: string; placements: readonly Placement[] }): ReactNode {
  const ordered = placements.toSorted((a, b) => a.y - b.y || a.x - b.x);
  const lefts = [...new Set(ordered.map(({ x }) => x))].sort((a, b) => a - b);
  const lists = layout === 'COLUMNS' ? lefts.map((left) => ordered.filter(({ x }) => x === left)) : [ordered];
  return (
    <div className="lanes" data-layout={layout}>
      {lists.map((list, at) => (
        <ul key={at} className="arranged">
          {list.map((placement) => (
            <li key={placement.id}>
              <PlacementCard placement={placement} />
            </li>
          ))}
        </ul>
      ))}
    </div>
  );
}

export function Collection(): ReactNode {
  const place = usePlace();
  const { slug, pinned } = useScope();
  const [area, setArea] = useState<{ x: number; y: number; width: number; height: number }>();
  const answer = useAsk(COLLECTION, { key: place.get('key') ?? '', area });
  const { run, error } = useAction();
  const shown = answer.project?.collection;
  const links = (list: readonly { key: string; title: string }[]): ReactNode =>
    list.map(({ key, title }) => (
      <a key={key} href={place.to('collection', { key })}>
        {title}
      </a>
    ));
  return (
    <Page title={shown?.title ?? 'Collection'} lead={shown?.description} answer={answer}>
      {({ collection }) => {
        if (!collection) return <Empty title="There is no such collection at this revision" />;
        const { ancestors, children, contents, layout, zoom } = collection;
        const start = collection.viewport ?? collection.extent;
        return (
          <>
            <div className="facts quiet">
              <KeyLink itemKey={collection.key} />
              <span>{counted(collection.placementCount, 'placement')}</span>
              {ancestors.length > 0 && <>Within {links(ancestors)}</>}
              {children.nodes.length > 0 && <>Holds {links(children.nodes)}</>}
              {contents.totalCount > contents.nodes.length && (
                <strong role="status">
                  {figure(contents.nodes.length)} of {figure(contents.totalCount)} are drawn.
                  {layout === 'FREEFORM' && ' Zoom in to see the others.'}
                </strong>
              )}
            </div>
            <Failure error={error} />
            {!start || collection.placementCount === 0 ? (
              <Empty title="Nothing is placed here">
                Add an item with the mutation <code>placeItem</code>.
              </Empty>
            ) : layout !== 'FREEFORM' ? (
              <Arranged layout={layout} placements={contents.nodes} />
            ) : (
              <Suspense fallback={<Loading />}>
                <Canvas
                  placements={contents.nodes}
                  start={{ ...start, zoom }}
                  frozen={pinned}
                  look={setArea}
                  move={async (id, to) =>
                    (await run(MOVE, { input: { project: slug, id, ...to } })) !== undefined
                  }
                />
              </Suspense>
            )}
          </>
        );
      }}
    </Page>
  );
}
