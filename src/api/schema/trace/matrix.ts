import { cellsOf, rowsOf, symbolsInCell, type Cell, type Matrix } from '../../../core/analysis/matrix.js';
import { percentOf } from '../../../core/analysis/percent.js';
import type { Item } from '../../../model/item.js';
import { kindIn } from '../../../model/references.js';
import { builder } from '../../builder.js';
import { pageOf, type Order } from '../../paging.js';
import { connectionOf, pageArgs } from '../connections.js';
import { AS_WRITTEN, ItemFilter, itemPage } from '../item-lists.js';
import { matchesOf } from '../item-selection.js';
import { ItemConnection, ItemRef, ProjectRef, type InGraph } from '../refs.js';
import { SymbolRef, symbolViews } from '../status/symbols.js';
import { checkedDepth, TraceDirection } from './trace.js';

const MatrixCellRef = builder.objectRef<InGraph<Cell & { row: Item }>>('MatrixCell').implement({
  description: "A filled cell: the column's item lies in the lineage of the row's.",
  fields: (t) => ({
    item: t.field({
      type: ItemRef,
      description: "The column's item.",
      resolve: ({ graph, column }) => ({ graph, item: column }),
    }),
    direction: t.expose('direction', {
      type: TraceDirection,
      description: "Where it lies, seen from the row's item.",
    }),
    symbols: t.field({
      type: [SymbolRef],
      description:
        'For a source file, the functions or test cases that put it in the row. Empty when the whole file does.',
      resolve: (cell) => symbolViews(cell.graph, symbolsInCell(cell.graph, cell.row, cell)),
    }),
    depth: t.exposeInt('depth', { description: 'The fewest links between the two. 1 is a direct link.' }),
  }),
});

const MatrixCellConnection = connectionOf<InGraph<Cell & { row: Item }>>(MatrixCellRef);
const BY_COLUMN: Order<Cell> = { name: 'cells', position: ({ column }) => AS_WRITTEN.position(column) };

type RowView = InGraph<{ readonly matrix: Matrix; readonly item: Item }>;

const MatrixRowRef = builder.objectRef<RowView>('MatrixRow').implement({
  description: 'One row of a matrix.',
  fields: (t) => ({
    item: t.field({ type: ItemRef, description: "The row's item.", resolve: (row) => row }),
    cells: t.field({
      type: MatrixCellConnection,
      description: 'Its filled cells, in the order of the columns.',
      args: pageArgs(t),
      resolve: ({ graph, matrix, item }, args) =>
        pageOf(
          {
            members: cellsOf(graph, matrix, item),
            order: BY_COLUMN,
            view: (cell) => ({ graph, row: item, ...cell }),
          },
          args,
        ),
    }),
  }),
});
const MatrixRowConnection = connectionOf<RowView>(MatrixRowRef);

export const MatrixRef = builder.objectRef<InGraph<{ matrix: Matrix }>>('Matrix').implement({
  description: 'Which items of one kind trace to which of another. Only filled cells are listed.',
  fields: (t) => ({
    rows: t.field({
      type: MatrixRowConnection,
      description: 'The rows, in the order of the files.',
      args: {
        ...pageArgs(t),
        filter: t.arg({ type: ItemFilter, description: "Which of the rows' items." }),
        filled: t.arg.boolean({
          description: 'Only rows that have a filled cell, or only those that have none.',
        }),
      },
      async resolve({ graph, matrix }, args, { store }) {
        const members = rowsOf(graph, matrix, args.filled);
        const { test: where } = await matchesOf(store, graph, args.filter);
        return pageOf({ members, where, order: AS_WRITTEN, view: (item) => ({ graph, matrix, item }) }, args);
      },
    }),
    columns: t.field({
      type: ItemConnection,
      description: "The columns' items, in the order of the files.",
      args: pageArgs(t),
      resolve: ({ graph, matrix }, args) => itemPage(graph, graph.items(matrix.columnKind), args),
    }),
    percent: t.int({
      nullable: true,
      description: 'The share of rows that have a filled cell, rounded down. Null when there are no rows.',
      resolve: ({ graph, matrix }) =>
        percentOf(rowsOf(graph, matrix, true).length, rowsOf(graph, matrix).length),
    }),
  }),
});

builder.objectField(ProjectRef, 'matrix', (t) =>
  t.field({
    type: MatrixRef,
    description: 'The traceability matrix between any two kinds.',
    args: {
      rows: t.arg.string({ required: true, description: 'The kind of the rows, such as `requirement`.' }),
      columns: t.arg.string({ required: true, description: 'The kind of the columns, such as `test`.' }),
      depth: t.arg.int({ description: 'The most links between a row and a column. No limit, unless given.' }),
    },
    resolve: async (project, { rows, columns, depth }) => {
      const graph = await project.graph();
      const [rowKind, columnKind] = [kindIn(graph, rows), kindIn(graph, columns)];
      return { graph, matrix: { rowKind, columnKind, maxDepth: checkedDepth('depth', depth) } };
    },
  }),
);
