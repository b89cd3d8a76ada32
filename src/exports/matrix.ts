import { isCurrent, stateOf } from '../analysis/coverage.js';
import { cellsOf } from '../analysis/matrix.js';
import { invalid } from '../model/errors.js';
import type { Graph } from '../model/graph.js';
import type { Item } from '../model/item.js';
import { nameOf } from '../model/keys.js';
import type { Kind } from '../model/kinds.js';
import { asRead } from './order.js';
import type { Tabulation, Value } from './tables/table.js';
import { placeText } from './text.js';

export interface MatrixRequest {
  readonly rowKind: Kind;
  readonly columnKinds: readonly Kind[];
  readonly maxDepth: number | undefined;
  /** A column for each item, not for each kind. */
  readonly grid: boolean;
}

const MAX_GRID = { columns: 16_000, cells: 2_000_000 };

export function matrixTables(graph: Graph, request: MatrixRequest): Tabulation {
  const { rowKind, columnKinds, maxDepth, grid } = request;
  if (columnKinds.length === 0) throw invalid('A matrix needs at least one kind for its columns.');
  const items = asRead(graph.items(rowKind));
  const columns = grid ? columnKinds.flatMap((kind) => asRead(graph.items(kind))) : [];
  checkGrid(items.length, columns.length);

  const judged = rowKind === 'requirement';
  const rows = items.map((item) => ({
    item,
    state: judged && isCurrent(graph, item) ? stateOf(graph, item) : null,
    cells: columnKinds.flatMap((columnKind) =>
      asRead(
        cellsOf(graph, { rowKind, columnKind, maxDepth }, item).map(({ column, ...way }) => ({
          ...column,
          way,
        })),
      ),
    ),
  }));
  const filled = (cells: readonly Item[]): Value[] => {
    if (!grid) {
      return columnKinds.map((kind) =>
        cells.filter((cell) => cell.kind === kind).map(({ key }) => nameOf(key)),
      );
    }
    const keys = new Set(cells.map(({ key }) => key));
    return columns.map(({ key }) => (keys.has(key) ? 'x' : null));
  };
  const linkHeaders = grid ? columns.map(({ key }) => key) : columnKinds.map(pluralOf);
  return {
    subject: 'matrix',
    title: 'Traceability matrix',
    tables: [
      {
        name: 'Matrix',
        headers: ['Key', 'Title', 'Status', ...(judged ? ['Coverage'] : []), ...linkHeaders, 'Source'],
        rows: rows.map(({ item, state, cells }) => [
          item.key,
          item.title,
          item.status,
          ...(judged ? [state ?? 'not counted'] : []),
          ...filled(cells),
          placeText(item.source),
        ]),
      },
    ],
    json: {
      rowKind,
      columnKinds,
      rows: rows.map(({ item: { key, title, status, source }, state, cells }) => ({
        key,
        title,
        status,
        state,
        source: source && { ...source },
        cells: cells.map(({ key, kind, title, way }) => ({ key, kind, title, ...way })),
      })),
    },
  };
}

function checkGrid(rows: number, columns: number): void {
  if (columns <= MAX_GRID.columns && rows * columns <= MAX_GRID.cells) return;
  throw invalid(
    `A grid of ${rows} rows by ${columns} columns is too large: the limits are ${MAX_GRID.columns} columns and ${MAX_GRID.cells} cells. Without the grid, the matrix lists the same links.`,
  );
}

const PLURALS: Partial<Record<Kind, string>> = {
  code: 'code',
  evidence: 'evidence',
  knowledge: 'knowledge',
  criterion: 'criteria',
  capability: 'capabilities',
  adr: 'ADRs',
};

/** As a heading: "Use cases". */
export function pluralOf(kind: Kind): string {
  const plural = PLURALS[kind] ?? `${kind.replace('_', ' ')}s`;
  return plural.charAt(0).toUpperCase() + plural.slice(1);
}
