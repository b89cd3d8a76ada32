import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { Kind } from '../../model/kinds.js';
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

export function rowsOf(graph: Graph, matrix: Matrix, filled?: boolean | null): readonly Item[] {
  const rows = graph.items(matrix.rowKind);
  return typeof filled === 'boolean'
    ? rows.filter((row) => cellsOf(graph, matrix, row).length > 0 === filled)
    : rows;
}
