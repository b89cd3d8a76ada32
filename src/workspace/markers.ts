// Adds comments to source files, and leaves every other byte as it is.
import { invalid } from '../model/errors.js';
import type { Marker } from '../model/link-decisions.js';
import { groupBy } from '../model/lists.js';
import { bytesOf } from './repository-files.js';
import { writeFiles } from './write-files.js';

const COMMENTS: readonly (readonly [string, RegExp])[] = [
  ['//', /\.([cm]?[jt]sx?|java|kts?|scala|groovy|go|rs|c|cc|cpp|cxx|h|hh|hpp|cs|fs|swift|dart|zig|sol)$/i],
  ['#', /\.(py|rb|sh|bash|pl|r|jl|exs?|feature)$/i],
  ['--', /\.(sql|lua|hs|elm)$/i],
];

export function writeMarkers(root: string, markers: readonly Marker[]): void {
  const writes = Array.from(
    groupBy(markers, ({ path }) => path),
    ([path, own]) => {
      const [start] = COMMENTS.find(([, files]) => files.test(path)) ?? [];
      const bytes = bytesOf(root, path);
      if (!start || !bytes || bytes.includes(0))
        throw invalid(`trk cannot write a comment in ${path}, so nothing was written. Leave out --markers.`);
      return { path, content: Buffer.from(withMarkers(bytes.toString('latin1'), start, own), 'latin1') };
    },
  );
  writeFiles(root, writes);
}

/** Each character of `whole` is one byte. */
function withMarkers(whole: string, commentStart: string, markers: readonly Marker[]): string {
  const byteOrderMark = whole.startsWith('\xEF\xBB\xBF') ? whole.slice(0, 3) : '';
  const lineEnd = whole.includes('\r\n') ? '\r\n' : '\n';
  const comments = (line: number | undefined, indent: string): string =>
    markers
      .filter((marker) => marker.line === line)
      .map(({ text }) => `${indent}${commentStart} ${Buffer.from(text).toString('latin1')}${lineEnd}`)
      .join('');
  const lines = whole.slice(byteOrderMark.length).split(/(?<=\n)/);
  const body = lines.map((line, at) => comments(at + 1, /^[ \t]*/.exec(line)?.[0] ?? '') + line).join('');
  const closing = comments(undefined, '');
  return byteOrderMark + body + (closing && (body.endsWith('\n') ? '' : lineEnd) + lineEnd + closing);
}
