import { coverageSteps, specCoverageOf } from '../../core/analysis/coverage.js';
import { deliverableReadiness } from '../../core/analysis/deliverables.js';
import type { Direction } from '../../core/analysis/lineage.js';
import { readinessSteps } from '../../core/analysis/readiness.js';
import { onlyKinds, traceOf } from '../../core/analysis/trace.js';
import { type Auditor } from '../../core/auditor.js';
import type { Graph } from '../../model/graph.js';
import type { Item } from '../../model/item.js';
import { isStructure } from '../../model/kinds.js';
import { byKey, counted, unique } from '../../model/lists.js';
import { itemNamed, kindIn } from '../../model/references.js';
import { forEachSteps, runYielding } from '../../model/scheduler.js';
import { coverageTableSteps } from './coverage.js';
import { diagramOf } from './diagrams/diagram.js';
import { dotOf } from './diagrams/dot.js';
import { mermaidOf } from './diagrams/mermaid.js';
import { exportedFile, type ExportedFile } from './file.js';
import { checkResults, findingTables } from './findings.js';
import { junitOf } from './junit.js';
import { matrixTableSteps } from './matrix.js';
import { exportedDeliverables, readinessTables } from './readiness.js';
import { renderSteps } from './report/html.js';
import { reportOf, type Masthead } from './report/report.js';
import { reqifSteps } from './reqif/reqif.js';
import { sarifOf } from './sarif.js';
import { tableFile, type TableFormat, type TableRequest } from './tables/write.js';

export type TraceFormat = 'DOT' | 'MERMAID';
export type ItemFormat = 'REQIF' | 'REQIFZ';
export type FindingFormat = 'SARIF' | 'JUNIT' | TableFormat;

interface MatrixExport extends TableRequest {
  readonly rows: string;
  readonly columns: readonly string[];
  readonly depth?: number;
  readonly grid: boolean;
}

export async function exportMatrix(
  graph: Graph,
  { rows, columns, depth, grid, ...request }: MatrixExport,
): Promise<ExportedFile> {
  const [rowKind, columnKinds] = [kindIn(graph, rows), unique(columns.map((kind) => kindIn(graph, kind)))];
  const tables = await runYielding(matrixTableSteps(graph, { rowKind, columnKinds, maxDepth: depth, grid }));
  return tableFile(graph, tables, request);
}

interface SummableExport extends TableRequest {
  readonly summary: boolean;
}

export async function exportCoverage(
  graph: Graph,
  { summary, ...request }: SummableExport,
): Promise<ExportedFile> {
  await runYielding(coverageSteps(graph));
  return tableFile(graph, await runYielding(coverageTableSteps(graph, summary)), request);
}

export async function exportReadiness(
  graph: Graph,
  { summary, key, ...request }: SummableExport & { readonly key?: string | null },
): Promise<ExportedFile> {
  const useCases = exportedDeliverables(graph, key);
  await runYielding(forEachSteps(useCases, (each) => deliverableReadiness(graph, each)));
  return tableFile(graph, readinessTables(graph, useCases, summary), request);
}

interface TraceExport {
  readonly format: TraceFormat;
  readonly key: string;
  readonly direction?: Direction | null;
  readonly depth?: number;
  readonly kinds?: readonly string[] | null;
}

export function exportTrace(
  graph: Graph,
  { format, key, direction, depth, kinds }: TraceExport,
): ExportedFile {
  const root = itemNamed(graph, key);
  const traces = (direction ? [direction] : (['UP', 'DOWN'] as const))
    .map((way) => traceOf(graph, root, way, depth))
    .map((trace) =>
      kinds
        ? onlyKinds(
            trace,
            kinds.map((kind) => kindIn(graph, kind)),
          )
        : trace,
    );
  const diagram = diagramOf(graph, root, traces);
  return exportedFile(graph, 'trace', format, format === 'DOT' ? dotOf(diagram) : mermaidOf(diagram));
}

interface FindingExport extends Pick<TableRequest, 'isWanted'> {
  readonly format: FindingFormat;
  readonly checks?: readonly string[] | null;
  readonly pathPrefix?: string | null;
}

export async function exportFindings(
  graph: Graph,
  auditor: Auditor,
  { format, checks, pathPrefix, isWanted }: FindingExport,
): Promise<ExportedFile> {
  if (!checks) await auditor.audited(graph);
  const results = checkResults(graph, auditor, checks);
  if (format === 'JUNIT') return exportedFile(graph, 'findings', format, junitOf(graph, results));
  if (format !== 'SARIF') return tableFile(graph, findingTables(results), { format, isWanted });
  const { content, warnings } = sarifOf(graph, results, pathPrefix ?? '');
  return { ...exportedFile(graph, 'findings', format, content), warnings };
}

interface ItemExport {
  readonly format: ItemFormat;
  readonly kinds?: readonly string[] | null;
  readonly bodyOf: (item: Item) => Promise<string | null> | null;
}

export async function exportItems(
  graph: Graph,
  { format, kinds, bodyOf }: ItemExport,
): Promise<ExportedFile> {
  const wanted = kinds?.map((kind) => kindIn(graph, kind));
  const items = graph
    .items()
    .filter(({ kind }) => !isStructure(kind) && (wanted?.includes(kind) ?? true))
    .sort(byKey);
  const bodies = new Map(
    await Promise.all(items.map(async (item) => [item.key, await bodyOf(item)] as const)),
  );
  const file = exportedFile(graph, 'items', 'REQIF', await runYielding(reqifSteps(graph, items, bodies)));
  const judged = items.filter(
    ({ key, semantics }) => Object.keys(semantics).length > 0 || graph.runs(key).length > 0,
  );
  const warnings =
    judged.length === 0
      ? []
      : [
          `ReqIF has no place for the results or the format's own rules of ${counted(judged.length, 'item')}, so coverage may differ after an import.`,
        ];
  if (format === 'REQIF') return { ...file, warnings };
  const { default: JSZip } = await import('jszip');
  const archive = await new JSZip()
    .file(file.fileName, file.content)
    .generateAsync({ type: 'nodebuffer', compression: 'DEFLATE' });
  return { ...exportedFile(graph, 'items', format, archive), warnings };
}

export async function exportReport(
  graph: Graph,
  auditor: Auditor,
  masthead: Masthead,
): Promise<ExportedFile> {
  await auditor.audited(graph);
  await runYielding(coverageSteps(graph));
  await runYielding(readinessSteps(graph));
  await runYielding(forEachSteps(graph.items('spec'), (spec) => specCoverageOf(graph, spec)));
  return exportedFile(
    graph,
    'report',
    'HTML',
    await runYielding(renderSteps(reportOf(graph, auditor, masthead))),
  );
}
