import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Kind } from '../../model/kinds.js';
import { upstreamKeyOf, type Link } from '../../model/link.js';
import { unique } from '../../model/lists.js';
import { unitsOf, type Unit } from '../../model/symbols.js';
import type { Direction } from './lineage.js';
import { traceOf } from './trace.js';

export interface Matrix {
  readonly rowKind: Kind;
  readonly columnKind: Kind;
  readonly maxDepth: number | undefined;
}

export interface Cell {
  readonly column: Item;
  /** Where the column's item lies, seen from the row's. */
  readonly direction: Direction;
  readonly depth: number;
}

/** The filled cells of a row: the items of the columns' kind that lie in its lineage, either way. */
export function cellsOf(graph: Graph, { columnKind, maxDepth }: Matrix, row: Item): Cell[] {
  return cellsAmong(graph, [columnKind], maxDepth, row);
}

/** The same for several kinds, with one walk. */
export function cellsAmong(
  graph: Graph,
  kinds: readonly Kind[],
  maxDepth: number | undefined,
  row: Item,
): Cell[] {
  const cells = new Map<Item, Cell>();
  for (const direction of ['DOWN', 'UP'] as const) {
    for (const [column, depth] of traceOf(graph, row, direction, maxDepth).depths) {
      if (kinds.includes(column.kind) && depth < (cells.get(column)?.depth ?? Infinity)) {
        cells.set(column, { column, direction, depth });
      }
    }
  }
  return [...cells.values()];
}

/** The functions or test cases by which a cell's source file is in its row. None, when the whole file is. */
export function symbolsInCell(graph: Graph, row: Item, { column }: Pick<Cell, 'column'>): Unit[] {
  if (!column.semantics.symbols) return [];
  const above = (link: Link): Item[] =>
    graph.itemsAt([link.to]).flatMap((target) => [target, ...traceOf(graph, target, 'UP').depths.keys()]);
  const links = graph
    .linksFrom(column.key)
    .filter((link) => upstreamKeyOf(link) === link.to && above(link).includes(row));
  const symbols = links.flatMap((link) => unitsOf(column, link)).map(({ symbol }) => symbol);
  return symbols.includes(undefined) ? [] : unique(symbols).map((symbol) => ({ file: column, symbol }));
}

export function rowsOf(graph: Graph, matrix: Matrix, filled?: boolean | null): readonly Item[] {
  const rows = graph.items(matrix.rowKind);
  return typeof filled === 'boolean'
    ? rows.filter((row) => cellsOf(graph, matrix, row).length > 0 === filled)
    : rows;
}
