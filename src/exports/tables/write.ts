import type { Graph } from '../../model/graph.js';
import { inTurns } from '../../model/turns.js';
import { exportedFile, jsonText, type ExportedFile } from '../file.js';
import { workbookFor } from '../workbooks.js';
import { writingMarkdown } from './markdown.js';
import type { Table, Tabulation } from './table.js';

export type TableFormat = 'CSV' | 'XLSX' | 'MARKDOWN' | 'JSON';

export async function tableFile(graph: Graph, made: Tabulation, format: TableFormat): Promise<ExportedFile> {
  return exportedFile(graph, made.subject, format, await contentOf(graph, made, format));
}

async function contentOf(graph: Graph, made: Tabulation, format: TableFormat): Promise<string | Buffer> {
  const { project, revision } = graph;
  const title = `${made.title} of ${project.slug}, revision ${revision}`;
  switch (format) {
    case 'CSV':
      return inTurns((await import('./csv.js')).writingCsv(made.tables.at(-1) as Table));
    case 'XLSX':
      return workbookFor({ title, tables: made.tables });
    case 'MARKDOWN':
      return inTurns(writingMarkdown(title, made.tables));
    case 'JSON':
      return jsonText({ project: project.slug, revision, ...made.json });
  }
}
