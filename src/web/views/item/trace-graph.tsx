import { useEffect, useLayoutEffect, useRef, useState, type ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { BRIEF, graphql, type Brief } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { Mark } from '../../parts/item.js';
import { Await, Empty, Loading, Panel, QueryLink } from '../../parts/page.js';
import { Standing } from '../../parts/state.js';
import { figure, plural, words } from '../../parts/words.js';
import { BOX, layOut, lineageOf, type Box, type Layout, type Outline } from './trace-layout.js';

const TRACE = graphql(
  `query Trace($slug: String!, $at: Int, $key: String!, $unfold: [String!]) {
  project(slug: $slug, at: $at) {
    up: trace(key: $key, direction: UP) {
      outline(perKind: 4, unfold: $unfold) { groups { kind totalCount items { ...Brief } } ties { upstream downstream } }
    }
    down: trace(key: $key, direction: DOWN) {
      outline(perKind: 4, unfold: $unfold) { groups { kind totalCount items { ...Brief } } ties { upstream downstream } }
    }
  }
}`,
  [BRIEF],
);

const LEAST_ZOOM = 0.8;
const MARGINS = 34;

function Drawing({
  root,
  layout: { columns, edges, width, height },
}: {
  root: Brief;
  layout: Layout;
}): ReactNode {
  const place = usePlace();
  const [pointed, setPointed] = useState<string>();
  const boxes = columns.flat();
  const lit = boxes.some(({ id }) => id === pointed) ? lineageOf(pointed ?? '', edges) : undefined;
  const near = new Set([...(lit ?? [])].flatMap(({ from, to }) => [from.id, to.id]));

  const frame = useRef<HTMLDivElement>(null);
  const rootX = boxes.find(({ direction }) => !direction)?.x ?? 0;
  // A graph that is a little too wide shrinks to fit. One that is wider still scrolls, starting near its root.
  useLayoutEffect(() => {
    const holder = frame.current;
    if (!holder) return;
    const zoom = Math.max(LEAST_ZOOM, Math.min(1, (holder.clientWidth - MARGINS) / width));
    holder.style.setProperty('--zoom', String(zoom));
    holder.scrollTo({ left: (rootX + 2.5 * BOX.width) * zoom - holder.clientWidth });
  }, [rootX, width]);

  const unfolded = place.all('unfold');
  const urlOf = ({ item, kind, direction }: Box): string => {
    if (item) return place.to('item', { key: item.key });
    return unfolded.includes(kind)
      ? place.to('trace', { key: root.key, direction, kind })
      : place.but({ unfold: [...unfolded, kind] });
  };

  return (
    <div className="trace" ref={frame}>
      <div style={{ width, height }}>
        <svg width={width} height={height} aria-hidden>
          {edges.map((edge) => (
            <path
              key={`${edge.from.id} ${edge.to.id}`}
              d={edge.path}
              data-lit={lit?.has(edge)}
              data-folded={!edge.from.item || !edge.to.item}
            />
          ))}
        </svg>
        {columns.map((column) => {
          const [{ id, x, direction }] = column as [Box];
          const label = direction
            ? [...new Set(column.map(({ kind }) => plural(kind)))].join(', ')
            : `this ${words(root.kind)}`;
          return (
            <div
              key={id}
              role="group"
              aria-label={direction ? `${direction === 'UP' ? 'Upstream' : 'Downstream'} ${label}` : label}
            >
              <span className="stage clip" style={{ left: x, width: BOX.width }} title={label} aria-hidden>
                {label}
              </span>
              {column.map((box) => (
                <a
                  key={box.id}
                  className={box.item ? 'box' : 'box fold'}
                  href={urlOf(box)}
                  title={box.item && `${box.item.title}\n${box.item.key}`}
                  aria-current={!box.direction}
                  data-outlook={box.item?.standing?.outlook}
                  data-lit={near.has(box.id)}
                  style={{ left: box.x, top: box.y, ...BOX }}
                  onPointerEnter={() => setPointed(box.id)}
                  onPointerLeave={() => setPointed(undefined)}
                  onFocus={() => setPointed(box.id)}
                  onBlur={() => setPointed(undefined)}
                >
                  {box.item ? (
                    <>
                      <span className="clip">
                        {box.kind === 'code' || box.kind === 'test'
                          ? box.item.name.split('/').at(-1)
                          : box.item.title.replaceAll('`', '')}
                      </span>
                      <small className="spread">
                        <Standing item={box.item} />
                        <Mark itemKey={box.item.key} />
                        <span className="quiet clip">{words(box.kind)}</span>
                      </small>
                    </>
                  ) : (
                    `${figure(box.folded)} more ${box.folded === 1 ? words(box.kind) : plural(box.kind)}`
                  )}
                </a>
              ))}
            </div>
          );
        })}
      </div>
    </div>
  );
}

function Graph({ root, up, down }: { root: Brief; up: Outline; down: Outline }): ReactNode {
  const [layout, setLayout] = useState<Layout | 'failed'>();
  useEffect(() => {
    let wanted = true;
    void layOut(root, up, down)
      .catch(() => 'failed' as const)
      .then((made) => wanted && setLayout(made));
    return () => {
      wanted = false;
    };
  }, [root, up, down]);
  if (layout === 'failed')
    return <Empty title="The graph could not be drawn">The lists above it have all of the trace.</Empty>;
  return layout ? <Drawing root={root} layout={layout} /> : <Loading />;
}

export function TraceGraph({ root }: { root: Brief }): ReactNode {
  const place = usePlace();
  const unfold = place.all('unfold');
  const answer = useAsk(TRACE, { key: root.key, unfold });
  const count = (direction: 'up' | 'down'): ReactNode => {
    const total =
      answer.project?.[direction].outline.groups.reduce((sum, { totalCount }) => sum + totalCount, 0) ?? 0;
    return (
      total > 0 && (
        <a href={place.to('trace', { key: root.key, direction: direction.toUpperCase() })}>
          {figure(total)} {direction}stream
        </a>
      )
    );
  };
  return (
    <Panel
      title="Trace"
      aside={
        <>
          {unfold.length > 0 && <a href={place.but({ unfold: null })}>Fold again</a>}
          {count('up')}
          {count('down')}
          <QueryLink answer={answer} />
        </>
      }
    >
      <Await answer={answer}>
        {({ up, down }) =>
          up.outline.groups.length + down.outline.groups.length === 0 ? (
            <Empty title="Nothing is upstream or downstream of it" />
          ) : (
            <Graph root={root} up={up.outline} down={down.outline} />
          )
        }
      </Await>
    </Panel>
  );
}
