import type pg from 'pg';
import { monotonicFactory } from 'ulid';
import type { Draft } from '../core/editing/draft.js';
import type { Occasion } from '../features/boards/commands.js';
import type { Payload } from '../features/boards/events.js';
import { entryOf, parseLog, storedEvent, type Entry, type Log } from '../features/boards/log.js';
import { boardNamed, boardWithId, type Board } from '../features/boards/ownership.js';
import { project } from '../features/boards/projection.js';
import { replay } from '../features/boards/reducer.js';
import { EMPTY_BOARD, type BoardState } from '../features/boards/state.js';
import { TrkError } from '../model/errors.js';
import { counted } from '../model/lists.js';
import { commit, type CommitRequest, type Committed } from './commit.js';
import { copyRows } from './copy.js';
import type { Store } from './store.js';

const SNAPSHOT_INTERVAL = 100;
const MAX_WAITING = 1000;

/** Ids rise even within a millisecond, so cards of equal order stay in the order in which they were made. */
const nextUlid = monotonicFactory();

export interface Appended {
  readonly boardId: string;
  /** The events that are new. */
  readonly entries: readonly Entry[];
}

/** The state is kept apart from a commit's result, which a receipt stores. */
interface Reached<T> {
  readonly result: T;
  readonly state: BoardState;
}

export interface Imported extends Appended {
  readonly tornLine: number | null;
}

interface Author {
  readonly project: string;
  readonly actor: string;
}

export interface BoardCommand extends Author {
  /** Without one, a board is started. */
  readonly board?: string | null;
  readonly expectedEventId?: number | null;
  readonly decide: (occasion: Occasion) => Payload;
}

/** The project's lock is held from reading the state to storing the event, so commands are serial on all servers. */
export function runCommand(store: Store, command: BoardCommand): Promise<Committed<Appended>> {
  const { project, actor, board: named, expectedEventId, decide } = command;
  return withQueueLimit(store, `${project} ${named ?? ''}`, () =>
    commitEvents<Appended>(store, {
      project,
      actor,
      async edit(draft, client) {
        const board = typeof named === 'string' ? boardNamed(draft.graph, named) : undefined;
        const state = board ? await store.boards.state(board) : EMPTY_BOARD;
        if (typeof expectedEventId === 'number' && expectedEventId !== state.lastEventId) {
          const message = `The board is at event ${state.lastEventId}, not ${expectedEventId}. Read it again first.`;
          throw new TrkError('VERSION_CONFLICT', message, { lastEventId: state.lastEventId });
        }
        const [time, newId] = [new Date(draft.time).toISOString(), (): string => nextUlid(draft.time)];
        const id = board?.id ?? newId();
        const payload = decide({ state, actor, time, newId });
        const entry = entryOf({ event_id: state.lastEventId + 1, spec_id: id, timestamp: time, payload });
        return append(store, client, draft, id, state, [entry]);
      },
      summarise: ({ boardId, entries }) => `${entries[0]?.event.payload.type} on board ${boardId}`,
    }),
  );
}

/** Stores a log as one commit. Of a board that the project has already, it adds the events that are new. */
export function importLog(store: Store, author: Author, content: string): Promise<Committed<Imported>> {
  const log = parseLog(content);
  return commitEvents<Imported>(store, {
    ...author,
    async edit(draft, client) {
      const board = boardWithId(draft.graph, log.board);
      const state = board ? await store.boards.state(board) : EMPTY_BOARD;
      const fresh = board ? await beyondStored(store, board, log) : log.entries;
      const reached = await append(store, client, draft, log.board, state, fresh);
      return { ...reached, result: { ...reached.result, tornLine: log.tornLine } };
    },
    summarise: ({ boardId, entries }) => `Import ${counted(entries.length, 'event')} of board ${boardId}`,
  });
}

/** The lines of events.jsonl. */
export async function linesOf(store: Store, board: Board): Promise<string[]> {
  const events = await store.boards.events(board, await store.boards.eventIds(board));
  return events.map(({ text }) => text);
}

async function beyondStored(store: Store, board: Board, { entries }: Log): Promise<readonly Entry[]> {
  const stored = await linesOf(store, board);
  // Decoding puts keys in one order and drops idle nulls, so equal events give equal JSON.
  const differing = entries.find(({ text, event }, at) => {
    const ours = stored[at] ?? text;
    return ours !== text && JSON.stringify(storedEvent(ours)) !== JSON.stringify(event);
  });
  if (!differing) return entries.slice(stored.length);
  const { line } = differing;
  const message = `Nothing was imported: the project has board ${board.id} already, and its events differ from line ${line} on.`;
  throw new TrkError('ALREADY_EXISTS', message, { line });
}

async function commitEvents<T extends Appended>(
  store: Store,
  request: Author & Pick<CommitRequest<Reached<T>>, 'edit'> & Pick<CommitRequest<T>, 'summarise'>,
): Promise<Committed<T>> {
  let reached = EMPTY_BOARD;
  const committed = await commit(store, {
    ...request,
    async edit(draft, client, ahead) {
      const { result, state } = await request.edit(draft, client, ahead);
      reached = state;
      return result;
    },
  });
  store.boards.keep(boardNamed(committed.graph, committed.result.boardId), reached);
  return committed;
}

async function append(
  store: Store,
  client: pg.ClientBase,
  draft: Draft,
  boardId: string,
  before: BoardState,
  entries: readonly Entry[],
): Promise<Reached<Appended>> {
  if (entries.length === 0) return { result: { boardId, entries }, state: before };
  const state = replay(
    before,
    entries.map(({ event }) => event),
  );
  project(draft, boardId, before, state);

  const projectId = draft.base.project.id;
  const columns = ['project_id', 'board_id', 'event_id', 'revision', 'text'];
  await copyRows(client, 'board_event', columns, entries, ({ event, text }) => [
    projectId,
    boardId,
    event.event_id,
    draft.revision,
    text,
  ]);
  const stretchOf = ({ lastEventId }: BoardState): number => Math.floor(lastEventId / SNAPSHOT_INTERVAL);
  if (stretchOf(state) > stretchOf(before)) {
    const snapshot = { eventId: state.lastEventId, state: JSON.stringify(state) };
    await store.prismaOn(client, (prisma) =>
      prisma.boardSnapshot.upsert({
        where: { projectId_boardId: { projectId, boardId } },
        create: { projectId, boardId, ...snapshot },
        update: snapshot,
      }),
    );
  }
  return { result: { boardId, entries }, state };
}

/** Tells an agent that has run away to slow down, before its queue has grown without bound. */
async function withQueueLimit<T>({ waiting }: Store, queue: string, work: () => Promise<T>): Promise<T> {
  const ahead = waiting.get(queue) ?? 0;
  if (ahead >= MAX_WAITING)
    throw new TrkError(
      'ACTOR_BUSY',
      `${ahead} commands are waiting for this board already. Try again shortly.`,
    );
  waiting.set(queue, ahead + 1);
  try {
    return await work();
  } finally {
    const left = (waiting.get(queue) as number) - 1;
    if (left > 0) waiting.set(queue, left);
    else waiting.delete(queue);
  }
}
