import type { Graph } from '../../../model/graph.js';
import { runYielding } from '../../../model/scheduler.js';
import { exportedFile, jsonText, type ExportedFile } from '../file.js';
import { workbookFor } from '../workbooks.js';
import { markdownSteps } from './markdown.js';
import type { Table, Tabulation } from './table.js';

export type TableFormat = 'CSV' | 'XLSX' | 'MARKDOWN' | 'JSON';

export interface TableRequest {
  readonly format: TableFormat;
  /** False once whoever asked has left. */
  readonly isWanted: () => boolean;
}

export async function tableFile(
  graph: Graph,
  made: Tabulation,
  request: TableRequest,
): Promise<ExportedFile> {
  return exportedFile(graph, made.subject, request.format, await contentOf(graph, made, request));
}

async function contentOf(
  graph: Graph,
  made: Tabulation,
  { format, isWanted }: TableRequest,
): Promise<string | Buffer> {
  const { project, revision } = graph;
  const title = `${made.title} of ${project.slug}, revision ${revision}`;
  switch (format) {
    case 'CSV':
      return runYielding((await import('./csv.js')).csvSteps(made.tables.at(-1) as Table));
    case 'XLSX':
      return workbookFor({ title, tables: made.tables }, isWanted);
    case 'MARKDOWN':
      return runYielding(markdownSteps(title, made.tables));
    case 'JSON':
      return jsonText({ project: project.slug, revision, ...made.json });
  }
}
