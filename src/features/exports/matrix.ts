import { isCurrent, stateOf } from '../../core/analysis/coverage.js';
import { cellsAmong, symbolsInCell } from '../../core/analysis/matrix.js';
import { invalid } from '../../model/errors.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import type { JsonObject } from '../../model/json.js';
import { nameOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import type { Steps } from '../../model/scheduler.js';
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

export function* matrixTableSteps(graph: Graph, request: MatrixRequest): Steps<Tabulation> {
  const { rowKind, columnKinds, maxDepth, grid } = request;
  if (columnKinds.length === 0) throw invalid('A matrix needs at least one kind for its columns.');
  const items = asRead(graph.items(rowKind));
  const columns = grid ? columnKinds.flatMap((kind) => asRead(graph.items(kind))) : [];
  checkGrid(items.length, columns.length);

  const judged = rowKind === 'requirement';
  const filled = (cells: readonly Pick<Item, 'key' | 'kind'>[]): Value[] => {
    if (!grid) {
      return columnKinds.map((kind) =>
        cells.filter((cell) => cell.kind === kind).map(({ key }) => nameOf(key)),
      );
    }
    const keys = new Set(cells.map(({ key }) => key));
    return columns.map(({ key }) => (keys.has(key) ? 'x' : null));
  };
  const rows: Value[][] = [];
  const records: JsonObject[] = [];
  for (const item of items) {
    const { key, title, status, source } = item;
    const state = judged && isCurrent(graph, item) ? stateOf(graph, item) : null;
    const found = cellsAmong(graph, columnKinds, maxDepth, item).map(({ column, direction, depth }) => ({
      ...column,
      symbols: symbolsInCell(graph, item, { column }).flatMap(({ symbol }) => symbol?.name ?? []),
      direction,
      depth,
    }));
    const cells = columnKinds.flatMap((kind) => asRead(found.filter((cell) => cell.kind === kind)));
    rows.push([
      key,
      title,
      status,
      ...(judged ? [state ?? 'not counted'] : []),
      ...filled(cells),
      placeText(source),
    ]);
    records.push({
      key,
      title,
      status,
      state,
      source: source && { ...source },
      cells: cells.map(({ key, kind, title, direction, depth, symbols }) => ({
        key,
        kind,
        title,
        direction,
        depth,
        ...(symbols.length > 0 && { symbols }),
      })),
    });
    yield;
  }
  const linkHeaders = grid ? columns.map(({ key }) => key) : columnKinds.map(pluralOf);
  const headers = ['Key', 'Title', 'Status', ...(judged ? ['Coverage'] : []), ...linkHeaders, 'Source'];
  return {
    subject: 'matrix',
    title: 'Traceability matrix',
    tables: [{ name: 'Matrix', headers, rows }],
    json: { rowKind, columnKinds, rows: records },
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
