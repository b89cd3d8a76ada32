import type { Graph } from '../../model/graph.js';
import type { JsonObject } from '../../model/json.js';

export const FILE_TYPES = {
  CSV: { extension: 'csv', mediaType: 'text/csv' },
  XLSX: { extension: 'xlsx', mediaType: 'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet' },
  MARKDOWN: { extension: 'md', mediaType: 'text/markdown' },
  JSON: { extension: 'json', mediaType: 'application/json' },
  DOT: { extension: 'dot', mediaType: 'text/vnd.graphviz' },
  MERMAID: { extension: 'mmd', mediaType: 'text/vnd.mermaid' },
  SARIF: { extension: 'sarif', mediaType: 'application/sarif+json' },
  JUNIT: { extension: 'xml', mediaType: 'application/xml' },
  REQIF: { extension: 'reqif', mediaType: 'application/xml' },
  REQIFZ: { extension: 'reqifz', mediaType: 'application/zip' },
  HTML: { extension: 'html', mediaType: 'text/html' },
} as const;

export type ExportFormat = keyof typeof FILE_TYPES;

export interface ExportedFile {
  readonly fileName: string;
  readonly mediaType: string;
  readonly content: string | Buffer;
  /** What the file leaves out. */
  readonly warnings?: readonly string[];
}

/** The name has only a slug's characters and our own words, so it is safe in any path or header. */
export function exportedFile(
  graph: Graph,
  subject: string,
  format: ExportFormat,
  content: string | Buffer,
): ExportedFile {
  const { extension, mediaType } = FILE_TYPES[format];
  const slug = graph.project.slug.replace(/[^\w.-]+/g, '-');
  return { fileName: `${slug}-${subject}-r${graph.revision}.${extension}`, mediaType, content };
}

/** JSON escapes only the first block of control characters by itself, and a terminal obeys the second too. */
export function jsonText(value: JsonObject): string {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  return `${JSON.stringify(value, null, 2).replace(/[\x7F-\x9F\u202A-\u202E\u2066-\u2069]/g, escape)}\n`;
}
