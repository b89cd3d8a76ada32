import { dotOf } from '../../../features/boards/exports/dot.js';
import { markdownOf } from '../../../features/boards/exports/markdown.js';
import type { Board } from '../../../features/boards/ownership.js';
import type { PromotedFile, Promotion } from '../../../features/boards/promotion/promotion.js';
import { importLog, linesOf, type Imported } from '../../../store/boards.js';
import type { Committed } from '../../../store/commit.js';
import type { Store } from '../../../store/store.js';
import { builder, described } from '../../builder.js';
import { PayloadRef } from '../edits.js';
import { boardAfter, BoardRef } from './refs.js';

const EXPORTERS = {
  JSONL: async (store, board) => `${(await linesOf(store, board)).join('\n')}\n`,
  MARKDOWN: (store, board) => store.boards.state(board).then(markdownOf),
  DOT: (store, board) => store.boards.state(board).then(dotOf),
  async YAML(store, board) {
    const state = await store.boards.state(board);
    return (await import('../../../features/boards/exports/yaml.js')).yamlOf(state);
  },
} satisfies Record<string, (store: Store, board: Board) => Promise<string>>;

const ExportFormat = builder.enumType('BoardExportFormat', {
  description: 'The forms in which a board can be written out.',
  values: described<keyof typeof EXPORTERS>({
    JSONL: 'Its whole log, as events.jsonl.',
    MARKDOWN: 'Its core and cards, to read.',
    YAML: 'Its core and cards, as data. SPEC_NOT_CREATED without a core.',
    DOT: 'A pipeline of ten phases for an agent to build it by, which Graphviz can draw.',
  }),
});

const PromotedFileRef = builder.objectRef<PromotedFile>('PromotedFile').implement({
  description: 'A file that promoting a board makes.',
  fields: (t) => ({
    path: t.exposeString('path', { description: 'Relative to the root of the repository.' }),
    key: t.exposeString('key', { description: 'The spec, ticket or ADR that it states.' }),
    content: t.exposeString('content', { description: 'Its text.' }),
  }),
});

const PromotionRef = builder.objectRef<Promotion>('BoardPromotion').implement({
  description: 'A board as planning files, linked to each other.',
  fields: (t) => ({
    files: t.expose('files', {
      type: [PromotedFileRef],
      description: 'The spec, then its tickets and ADRs.',
    }),
    requirementCount: t.exposeInt('requirementCount', { description: 'How many requirements the spec has.' }),
    ideaCount: t.exposeInt('ideaCount', {
      description: 'How many cards are left out, being still in Ideas.',
    }),
  }),
});

builder.objectFields(BoardRef, (t) => ({
  export: t.string({
    description: 'The board as a file. The same events always give the same text.',
    args: { format: t.arg({ type: ExportFormat, required: true, description: 'Which form.' }) },
    resolve: (board, { format }, { store }) => EXPORTERS[format](store, board),
  }),
  promotion: t.field({
    type: PromotionRef,
    description:
      'The files that `trk board promote` writes. Asking changes nothing. ALREADY_EXISTS if one of their keys is taken.',
    args: {
      name: t.arg.string({
        description: 'The name of the spec and the stem of its tickets. From the title, unless given.',
      }),
      specsFolder: t.arg.string({
        required: true,
        defaultValue: 'docs/specs',
        description: 'Where the spec goes.',
      }),
      ticketsFolder: t.arg.string({
        required: true,
        defaultValue: 'docs/tickets',
        description: 'Where tickets go.',
      }),
      decisionsFolder: t.arg.string({
        required: true,
        defaultValue: 'docs/decisions',
        description: 'Where ADRs go.',
      }),
      lastAdr: t.arg.int({
        required: true,
        defaultValue: 0,
        description: "ADRs are numbered after this, and after the project's own.",
      }),
    },
    async resolve(board, options, { store }) {
      const state = await store.boards.state(board);
      return (await import('../../../features/boards/promotion/promotion.js')).promotionOf(
        board,
        state,
        options,
      );
    },
  }),
}));

const ImportInput = builder.inputType('ImportBoardInput', {
  description: 'The input of `importBoard`.',
  fields: (t) => ({
    project: t.string({ required: true, description: "The project's slug." }),
    events: t.string({ required: true, description: 'The text of an events.jsonl.' }),
  }),
});

const ImportPayload = builder.objectRef<Committed<Imported>>('ImportBoardPayload').implement({
  description: 'The result of importing a board.',
  interfaces: [PayloadRef],
  fields: (t) => ({
    board: boardAfter(t),
    eventsAdded: t.int({
      description: 'How many events were new.',
      resolve: ({ result }) => result.entries.length,
    }),
    tornLine: t.int({
      nullable: true,
      description: 'The number of the last line, if it was cut short and so left out.',
      resolve: ({ result }) => result.tornLine,
    }),
  }),
});

builder.mutationField('importBoard', (t) =>
  t.field({
    type: ImportPayload,
    description:
      "Stores a board's log as one commit, or the new events of one that was imported before. A bad line refuses all of it, and `extensions.line` has its number.",
    args: { input: t.arg({ type: ImportInput, required: true, description: 'The log, and where it goes.' }) },
    resolve: (_, { input: { project, events } }, { store, actor }) =>
      importLog(store, { project, actor }, events),
  }),
);
