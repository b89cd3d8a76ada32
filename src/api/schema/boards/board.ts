import { boardsIn, boardWithId, findBoard, type Board } from '../../../features/boards/ownership.js';
import { DETAILS, type Core } from '../../../features/boards/state.js';
import { textField } from '../../../model/item.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { KindRefs, ProjectRef } from '../refs.js';
import { BoardRef, CORE_TEXTS, NAMING_A_BOARD } from './refs.js';

const CoreRef = builder.objectRef<Core>('SpecCore').implement({
  description: 'What a board says of its spec as a whole.',
  fields: (t) => ({
    ...Object.fromEntries(
      CORE_TEXTS.map(([name, key, description]) => [
        name,
        t.string({
          description,
          nullable: DETAILS.some(([detail]) => detail === key),
          resolve: (core) => core[key] as string,
        }),
      ]),
    ),
    createdAt: t.field({
      type: 'DateTime',
      description: 'When it was created.',
      resolve: (core) => new Date(core.created_at),
    }),
    updatedAt: t.field({
      type: 'DateTime',
      description: 'When it last changed.',
      resolve: (core) => new Date(core.updated_at),
    }),
  }),
});

BoardRef.implement({
  description: 'Where people and agents draft a spec together. All that it holds follows from its events.',
  fields: (t) => ({
    id: t.exposeID('id', { description: 'A ULID: the `spec_id` of its events.' }),
    title: t.string({
      description: 'The title of its spec, on one line.',
      resolve: ({ spec }) => spec.title,
    }),
    spec: t.field({
      type: KindRefs.spec,
      description: 'The item that stands for it in the graph.',
      resolve: ({ graph, spec }) => ({ graph, item: spec }),
    }),
    core: t.field({
      type: CoreRef,
      nullable: true,
      description: 'Null only for an imported log that never created its spec.',
      resolve: async (board, _, { store }) => (await store.boards.state(board)).core,
    }),
    lastEventId: t.exposeInt('lastEventId', {
      description:
        'The last event that all fields here reflect. Pass it to `boardEvents` to follow on from them.',
    }),
    undoDepth: t.int({
      description: 'How many changes to cards can be undone.',
      resolve: async (board, _, { store }) => (await store.boards.state(board)).undoStack.length,
    }),
  }),
});

const BoardConnection = connectionOf<Board>(BoardRef);
const BY_ID: Order<Board> = { name: 'boards', position: ({ id }) => [id] };

builder.objectFields(ProjectRef, (t) => ({
  boards: t.field({
    type: BoardConnection,
    description: 'Its spec boards, oldest first.',
    args: pageArgs(t),
    resolve: async (project, args) =>
      pageOf({ members: boardsIn(await project.graph()), order: BY_ID, view: (board) => board }, args),
  }),
  board: t.field({
    type: BoardRef,
    nullable: true,
    description: 'One spec board, or null if there is none. AMBIGUOUS_REFERENCE if a title fits several.',
    args: { id: t.arg.id({ required: true, description: NAMING_A_BOARD }) },
    resolve: async (project, { id }) => findBoard(await project.graph(), id),
  }),
}));

for (const kind of ['spec', 'card'] as const) {
  builder.objectField(KindRefs[kind], 'board', (t) =>
    t.field({
      type: BoardRef,
      nullable: true,
      description:
        kind === 'card'
          ? 'The board that it is on.'
          : 'The board that it is drafted on, or was promoted from.',
      resolve: ({ graph, item }) => boardWithId(graph, textField(item, 'board') ?? ''),
    }),
  );
}
