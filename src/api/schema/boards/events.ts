import { storedEvent } from '../../../features/boards/log.js';
import { boardNamed, type Board } from '../../../features/boards/ownership.js';
import { TrkError } from '../../../model/errors.js';
import type { StoredEvent } from '../../../store/board-logs.js';
import { boardEventsAfter } from '../../../store/feed.js';
import { graphOf } from '../../../store/history.js';
import { projectNamed } from '../../../store/projects.js';
import type { Store } from '../../../store/store.js';
import { builder } from '../../builder.js';
import { pageOf, type Order, type Page, type PageArgs } from '../../paging.js';
import { startOfFeed } from '../../resumption.js';
import { streamOf } from '../../stream.js';
import { connectionOf, pageArgs } from '../connections.js';
import { PayloadUnion } from './payloads.js';
import { BoardEventRef, BoardRef, NAMING_A_BOARD, type EventView } from './refs.js';

BoardEventRef.implement({
  description: 'One entry of the log of a board. It never changes.',
  fields: (t) => ({
    eventId: t.int({ description: 'Counted from 1 on each board.', resolve: ({ event }) => event.event_id }),
    at: t.field({
      type: 'DateTime',
      description: 'When it happened.',
      resolve: ({ event }) => new Date(event.timestamp),
    }),
    revision: t.exposeInt('revision', {
      description: "The project's commit that stored it. An import is one commit.",
    }),
    payload: t.field({
      type: PayloadUnion,
      description: 'What happened.',
      resolve: ({ project, revision, event }) => ({ ...event.payload, project, revision }),
    }),
    board: t.field({
      type: BoardRef,
      description: 'The board as that commit left it.',
      resolve: async ({ project, revision, event }, _, { store }) =>
        boardNamed(await store.graphs.at(project, revision), event.spec_id),
    }),
  }),
});

function eventView({ graph }: Board, { revision, text }: StoredEvent): EventView {
  return { project: graph.project, revision, event: storedEvent(text) };
}

const EventConnection = connectionOf<EventView>(BoardEventRef);
const BY_ID: Order<number> = { name: 'board events', position: (id) => [id] };

/** The page is cut from the ids, so that only its own events are read. */
async function eventPage(store: Store, board: Board, args: PageArgs): Promise<Page<EventView>> {
  const ids = pageOf({ members: await store.boards.eventIds(board), order: BY_ID, view: (id) => id }, args);
  const nodes = (await store.boards.events(board, ids.slice().nodes)).map((stored) =>
    eventView(board, stored),
  );
  return { ...ids, slice: () => ({ ...ids.slice(), nodes }) };
}

builder.objectField(BoardRef, 'events', (t) =>
  t.field({
    type: EventConnection,
    description: 'Its log, oldest first.',
    args: pageArgs(t),
    resolve: (board, args, { store }) => eventPage(store, board, args),
  }),
);

builder.subscriptionField('boardEvents', (t) =>
  t.field({
    type: BoardEventRef,
    description:
      'Each event of a board, in order, whichever server stored it. A slow subscriber misses none.',
    args: {
      project: t.arg.string({ required: true, description: "The project's slug." }),
      board: t.arg.id({ required: true, description: NAMING_A_BOARD }),
      after: t.arg.int({
        description: 'The last event that you saw, or 0. The events since then come first.',
      }),
    },
    async subscribe(_, args, context) {
      const { store } = context;
      const board = boardNamed(await graphOf(store, await projectNamed(store, args.project)), args.board);
      const after = startOfFeed(context, args.after ?? board.lastEventId);
      if (after < 0 || after > board.lastEventId)
        throw new TrkError(
          'BAD_CURSOR',
          `\`after\` is ${after}, but the board's last event is ${board.lastEventId}.`,
        );
      return streamOf(async function* (signal) {
        for await (const stored of boardEventsAfter(store, board, after, signal))
          yield eventView(board, stored);
      });
    },
    resolve: (event: EventView) => event,
  }),
);
