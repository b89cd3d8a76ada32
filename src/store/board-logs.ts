// Raw SQL: a batch joins a list of boards, each with its own range of events, which Prisma cannot express.
import type DataLoader from 'dataloader';
import { LRUCache } from 'lru-cache';
import { storedEvent } from '../features/boards/log.js';
import type { Board } from '../features/boards/ownership.js';
import { replay } from '../features/boards/reducer.js';
import { EMPTY_BOARD, type BoardState } from '../features/boards/state.js';
import { TrkError } from '../model/errors.js';
import { groupBy } from '../model/lists.js';
import { batched } from './loaders.js';
import type { PrismaClient } from './prisma/client.js';

/** The cards, messages and undo entries that may be in memory across all boards. */
const MAX_RECORDS = 500_000;

export interface StoredEvent {
  readonly revision: number;
  readonly text: string;
}

const nameOf = ({ graph, id }: Board): string => `${graph.project.id} ${id}`;

/** Reads boards as far as their last event at a revision. However many are asked for at once, it takes one statement. */
export class BoardLogs {
  /** The latest committed state that this process has seen of each board. */
  readonly #latest = new LRUCache<string, BoardState>({
    maxSize: MAX_RECORDS,
    sizeCalculation: ({ cards, transcript, undoStack }) =>
      Math.min(1 + Object.keys(cards).length + transcript.length + undoStack.length, MAX_RECORDS),
  });
  readonly #states: DataLoader<Board, BoardState>;
  readonly #ids: DataLoader<{ board: Board; after: number }, number[]>;
  readonly #events: DataLoader<{ board: Board; eventId: number }, StoredEvent>;

  constructor(private readonly prisma: PrismaClient) {
    this.#states = batched((boards) => this.#loadStates(boards));

    this.#ids = batched(async (keys) => {
      const rows = await prisma.$queryRaw<{ ids: number[] }[]>`
        SELECT ARRAY(
          SELECT event_id FROM board_event
          WHERE project_id = wanted.project_id AND board_id = wanted.board_id
            AND event_id > wanted.after AND event_id <= wanted.last
          ORDER BY event_id
        ) AS ids
        FROM unnest(
          ${keys.map(({ board }) => board.graph.project.id)}::int[],
          ${keys.map(({ board }) => board.id)}::text[],
          ${keys.map(({ after }) => after)}::int[],
          ${keys.map(({ board }) => board.lastEventId)}::int[]
        ) WITH ORDINALITY AS wanted (project_id, board_id, after, last, place)
        ORDER BY place`;
      const found = new Map(keys.map((key, place) => [key, rows[place]?.ids]));
      return (key) => found.get(key) ?? [];
    });

    this.#events = batched(async (keys) => {
      const rows = await prisma.$queryRaw<(StoredEvent & { place: number })[]>`
        SELECT place::int, revision, text
        FROM unnest(
          ${keys.map(({ board }) => board.graph.project.id)}::int[],
          ${keys.map(({ board }) => board.id)}::text[],
          ${keys.map(({ eventId }) => eventId)}::int[]
        ) WITH ORDINALITY AS wanted (project_id, board_id, event_id, place)
        JOIN board_event USING (project_id, board_id, event_id)`;
      const found = new Map(rows.map((row) => [keys[row.place - 1], row]));
      return (key) => found.get(key) as StoredEvent;
    });
  }

  async state(board: Board): Promise<BoardState> {
    const held = this.#latest.get(nameOf(board));
    const state = held?.lastEventId === board.lastEventId ? held : await this.#states.load(board);
    if (state.lastEventId !== board.lastEventId) throw noLog(board);
    return state;
  }

  /** In order. An imported log may have gaps. */
  eventIds(board: Board, after = 0): Promise<number[]> {
    return this.#ids.load({ board, after });
  }

  async events(board: Board, ids: readonly number[]): Promise<StoredEvent[]> {
    const events = await Promise.all(ids.map((eventId) => this.#events.load({ board, eventId })));
    if (!events.every(Boolean)) throw noLog(board);
    return events;
  }

  /** Takes in a state that is committed, so that it need not be read back. */
  keep(board: Board, state: BoardState): void {
    const held = this.#latest.get(nameOf(board));
    if (!held || held.lastEventId < state.lastEventId) this.#latest.set(nameOf(board), state);
  }

  /** Each state starts from the one in memory or from the snapshot, whichever is nearer without being past it. */
  async #loadStates(boards: readonly Board[]): Promise<(board: Board) => BoardState> {
    const versionOf = (board: Board): string => `${nameOf(board)} ${board.lastEventId}`;
    const wanted = [...new Map(boards.map((board) => [versionOf(board), board])).values()].map((board) => {
      const held = this.#latest.get(nameOf(board));
      return { board, held: held && held.lastEventId <= board.lastEventId ? held : EMPTY_BOARD };
    });
    const rows = await this.prisma.$queryRaw<{ place: number; isSnapshot: boolean; text: string }[]>`
      SELECT place::int, part.is_snapshot AS "isSnapshot", part.text
      FROM unnest(
        ${wanted.map(({ board }) => board.graph.project.id)}::int[],
        ${wanted.map(({ board }) => board.id)}::text[],
        ${wanted.map(({ held }) => held.lastEventId)}::int[],
        ${wanted.map(({ board }) => board.lastEventId)}::int[]
      ) WITH ORDINALITY AS wanted (project_id, board_id, held, last, place)
      LEFT JOIN board_snapshot AS snapshot
        ON snapshot.project_id = wanted.project_id AND snapshot.board_id = wanted.board_id
        AND snapshot.event_id > wanted.held AND snapshot.event_id <= wanted.last
      CROSS JOIN LATERAL (
        SELECT true AS is_snapshot, snapshot.event_id, snapshot.state AS text WHERE snapshot.event_id IS NOT NULL
        UNION ALL
        SELECT false, event_id, text FROM board_event
        WHERE project_id = wanted.project_id AND board_id = wanted.board_id
          AND event_id > coalesce(snapshot.event_id, wanted.held) AND event_id <= wanted.last
      ) AS part
      ORDER BY place, part.event_id`;

    const partsAt = groupBy(rows, ({ place }) => place - 1);
    const states = new Map<string, BoardState>();
    wanted.forEach(({ board, held }, place) => {
      const parts = partsAt.get(place) ?? [];
      const start = parts[0]?.isSnapshot ? (JSON.parse(parts[0].text) as BoardState) : held;
      const state = replay(
        start,
        parts.filter(({ isSnapshot }) => !isSnapshot).map(({ text }) => storedEvent(text)),
      );
      states.set(versionOf(board), state);
      this.keep(board, state);
    });
    return (board) => states.get(versionOf(board)) as BoardState;
  }
}

function noLog({ id, graph }: Board): TrkError {
  return new TrkError(
    'NOT_FOUND',
    `Project "${graph.project.slug}" does not hold the events of board ${id}.`,
  );
}
