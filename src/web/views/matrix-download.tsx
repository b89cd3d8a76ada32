import type { ReactNode } from 'react';
import { useAction, useScope } from '../data/ask.js';
import { graphql } from '../data/graphql.js';
import { Failure } from '../parts/page.js';

const EXPORT =
  graphql(`query MatrixFile($slug: String!, $at: Int, $rows: String!, $columns: String!, $depth: Int, $format: TableExportFormat!) {
  project(slug: $slug, at: $at) {
    exports { matrix(rows: $rows, columns: [$columns], depth: $depth, format: $format) { fileName mediaType encoding content } }
  }
}`);

const FORMATS = [
  ['CSV', 'CSV'],
  ['XLSX', 'Excel'],
  ['MARKDOWN', 'Markdown'],
  ['JSON', 'JSON'],
] as const;

function save(file: { fileName: string; mediaType: string; encoding: string; content: string }): void {
  const content =
    file.encoding === 'BASE64'
      ? Uint8Array.from(atob(file.content), (byte) => byte.charCodeAt(0))
      : file.content;
  const href = URL.createObjectURL(new Blob([content], { type: file.mediaType }));
  Object.assign(document.createElement('a'), { href, download: file.fileName }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export function MatrixDownload(axes: {
  rows: string;
  columns: string;
  depth: number | undefined;
}): ReactNode {
  const { slug, revision } = useScope();
  const { run, error, running } = useAction();
  const download = async (format: (typeof FORMATS)[number][0]): Promise<void> => {
    const file = (await run(EXPORT, { slug, at: revision, format, ...axes }))?.project?.exports.matrix;
    if (file) save(file);
  };
  return (
    <div className="field" role="group" aria-label="Download every row">
      <span aria-hidden>Download every row</span>
      {FORMATS.map(([format, label]) => (
        <button key={format} disabled={running} onClick={() => void download(format)}>
          {label}
        </button>
      ))}
      <Failure error={error} />
    </div>
  );
}
