import type { ResultOf } from 'gql.tada';
import { useState, type DragEvent, type ReactNode } from 'react';
import { graphql } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { KeyLink, Mark } from '../../parts/item.js';
import { plainText } from '../../parts/markdown.js';
import { figure, words } from '../../parts/words.js';

export const LANE = graphql(`fragment Lane on BoardLane {
  name cards(first: 200) { totalCount nodes { id title body cardType order createdBy item { key } } }
}`);

type Lane = ResultOf<typeof LANE>;

export interface Move {
  readonly cardId: string;
  readonly lane: string;
  /** The end of the lane, unless given. */
  readonly order?: number;
}

/** The order that puts a card just before the one at an index. */
function orderBefore({ cards: { nodes } }: Lane, index: number): number | undefined {
  const [above, below] = [nodes[index - 1], nodes[index]];
  return below && (above ? (above.order + below.order) / 2 : below.order - 1);
}

export function Lanes({
  lanes,
  frozen,
  move,
}: {
  lanes: readonly Lane[];
  frozen: boolean;
  move: (to: Move) => void;
}): ReactNode {
  const place = usePlace();
  const [dragged, setDragged] = useState<string>();
  const [over, setOver] = useState<string>();
  // A card that changes lane is drawn anew, and would lose the keyboard's focus.
  const [followed, setFollowed] = useState<string>();

  const target = (id: string, lane: Lane, index: number): object => ({
    'data-over': over === id,
    onDragOver(event: DragEvent) {
      if (dragged === undefined) return;
      event.preventDefault();
      event.stopPropagation();
      setOver(id);
    },
    onDrop(event: DragEvent) {
      event.preventDefault();
      event.stopPropagation();
      if (dragged !== undefined && dragged !== id)
        move({ cardId: dragged, lane: lane.name, order: orderBefore(lane, index) });
    },
  });

  return (
    <div className="lanes">
      {lanes.map((lane, at) => (
        <section
          key={lane.name}
          className="lane"
          aria-label={lane.name}
          {...target(`lane ${lane.name}`, lane, Infinity)}
        >
          <h2 className="spread">
            {lane.name} <span className="quiet">{figure(lane.cards.totalCount)}</span>
          </h2>
          <ul>
            {lane.cards.nodes.map(({ id, title, body, cardType, createdBy, item }, index) => {
              const step = (
                sign: string,
                where: string,
                to: Omit<Move, 'cardId'> | undefined | false,
              ): ReactNode =>
                to && (
                  <button
                    aria-label={`Move ${title} ${where}`}
                    title={`Move ${where}`}
                    onClick={() => {
                      setFollowed(`${id} ${to.lane}`);
                      move({ cardId: id, ...to });
                    }}
                  >
                    {sign}
                  </button>
                );
              const [left, right] = [lanes[at - 1]?.name, lanes[at + 1]?.name];
              return (
                <li
                  key={id}
                  className="card"
                  tabIndex={-1}
                  ref={(card) => {
                    if (followed === `${id} ${lane.name}` && document.activeElement === document.body)
                      card?.focus({ preventScroll: true });
                  }}
                  draggable={!frozen}
                  onDragStart={() => setDragged(id)}
                  onDragEnd={() => {
                    setDragged(undefined);
                    setOver(undefined);
                  }}
                  {...target(id, lane, index)}
                >
                  <strong>{item ? <KeyLink itemKey={item.key}>{title}</KeyLink> : title}</strong>
                  {body && <p className="quiet">{plainText(body.slice(0, 400))}</p>}
                  <footer>
                    <span className="chip" title={`By ${createdBy}`}>
                      {words(cardType)}
                    </span>
                    {item && <Mark itemKey={item.key} />}
                    {!frozen && (
                      <span className="steps">
                        {step('←', `to ${left}`, left !== undefined && { lane: left })}
                        {step(
                          '↑',
                          'up',
                          index > 0 && { lane: lane.name, order: orderBefore(lane, index - 1) },
                        )}
                        {step(
                          '↓',
                          'down',
                          index < lane.cards.nodes.length - 1 && {
                            lane: lane.name,
                            order: orderBefore(lane, index + 2),
                          },
                        )}
                        {step('→', `to ${right}`, right !== undefined && { lane: right })}
                      </span>
                    )}
                  </footer>
                </li>
              );
            })}
          </ul>
          {lane.cards.totalCount === 0 && <p className="quiet">No cards</p>}
          {lane.cards.totalCount > lane.cards.nodes.length && (
            <a href={place.to('items', { kind: 'card' })}>
              and {figure(lane.cards.totalCount - lane.cards.nodes.length)} more
            </a>
          )}
        </section>
      ))}
    </div>
  );
}
