import { findCard } from '../../../features/boards/commands.js';
import type { Card } from '../../../features/boards/events.js';
import { cardKey } from '../../../features/boards/ownership.js';
import { cardsOf, lanesOf, type Lane } from '../../../features/boards/state.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { defineKind, outward } from '../kinds/define.js';
import { itemView, KindRefs } from '../refs.js';
import { BoardCardRef, BoardRef, cardView, type AtRevision, type CardView } from './refs.js';

export const CARD_TYPE =
  'Any word. Exports know idea, task, plan, decision, constraint, risk, assumption and open_question.';
export const REFS = 'Ids of cards, keys of items, or any text. Those that name items are `mentions` links.';
export const ORDER = 'Its place in the lane, lowest first. Among equals, the oldest comes first.';

defineKind(
  'card',
  'A card on a spec board, as an item. Only commands on its board change it.',
  ({ text, number, one, many }) => ({
    cardType: text('card_type', CARD_TYPE),
    lane: text('lane', 'The lane that it is in.'),
    order: number('order', ORDER),
    spec: one('spec', outward('part_of'), 'The spec of its board.'),
    refs: many('any', outward('mentions'), 'The items that its refs name.'),
  }),
);

BoardCardRef.implement({
  description: 'A card as its board has it.',
  fields: (t) => ({
    id: t.id({ description: 'A ULID.', resolve: ({ card }) => card.card_id }),
    cardType: t.string({ description: CARD_TYPE, resolve: ({ card }) => card.card_type }),
    title: t.string({ description: 'What it is about.', resolve: ({ card }) => card.title }),
    body: t.string({
      nullable: true,
      description: 'Its text, in Markdown.',
      resolve: ({ card }) => card.body,
    }),
    lane: t.string({ description: 'The lane that it is in.', resolve: ({ card }) => card.lane }),
    order: t.float({ description: ORDER, resolve: ({ card }) => card.order }),
    refs: t.stringList({ description: REFS, resolve: ({ card }) => card.refs }),
    createdBy: t.string({ description: 'Who made it.', resolve: ({ card }) => card.created_by }),
    updatedBy: t.string({ description: 'Who last changed it.', resolve: ({ card }) => card.updated_by }),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When it was made.',
      resolve: ({ card }) => new Date(card.created_at),
    }),
    updatedAt: t.field({
      type: 'DateTime',
      description: 'When it last changed.',
      resolve: ({ card }) => new Date(card.updated_at),
    }),
    item: t.field({
      type: KindRefs.card,
      nullable: true,
      description: 'The card in the graph, with its links. Null if it was gone by the end of that commit.',
      async resolve({ project, revision, card }, _, { store }) {
        const graph = await store.graphs.at(project, revision);
        return itemView(graph, graph.item(cardKey(card.card_id)));
      },
    }),
  }),
});

const CardConnection = connectionOf<CardView>(BoardCardRef);
const BY_PLACE: Order<Card> = { name: 'cards by place', position: (card) => [card.order, card.card_id] };
const BY_AGE: Order<Card> = { name: 'cards by age', position: (card) => [card.card_id] };

const LaneRef = builder.objectRef<AtRevision<Lane>>('BoardLane').implement({
  description: 'A column of a board.',
  fields: (t) => ({
    name: t.exposeString('name', { description: 'Such as `Ideas`.' }),
    cards: t.field({
      type: CardConnection,
      description: 'Its cards, in order.',
      args: pageArgs(t),
      resolve: (lane, args) =>
        pageOf({ members: lane.cards, order: BY_PLACE, view: (card) => cardView(lane, card) }, args),
    }),
  }),
});

builder.objectFields(BoardRef, (t) => ({
  lanes: t.field({
    type: [LaneRef],
    description: 'Ideas, Plan and Spec, even when empty, and then any other lane that has cards, by name.',
    async resolve(board, _, { store }) {
      const { project, revision } = board.graph;
      return lanesOf(await store.boards.state(board)).map((lane) => ({ ...lane, project, revision }));
    },
  }),
  cards: t.field({
    type: CardConnection,
    description: 'The cards of all its lanes, oldest first.',
    args: pageArgs(t),
    async resolve(board, args, { store }) {
      const members = cardsOf(await store.boards.state(board));
      return pageOf({ members, order: BY_AGE, view: (card) => cardView(board.graph, card) }, args);
    },
  }),
  card: t.field({
    type: BoardCardRef,
    nullable: true,
    description: 'One card, or null if the board has none such.',
    args: { id: t.arg.id({ required: true, description: "The card's id, or its key." }) },
    async resolve(board, { id }, { store }) {
      const card = findCard(await store.boards.state(board), id);
      return card && cardView(board.graph, card);
    },
  }),
}));
