import type { LinkType } from '../../model/link.js';
import type { SourceFile } from '../source-file.js';
import { withoutLongStrings } from '../text/docstrings.js';

/** At the start of a comment or of a line in one. Anywhere else it is prose about markers, or a string. */
const OPENING = /(?:^[\s*/#;%!<{(-]{0,200}|^\s{0,200}r?"""\s?|\s(?:\/\/+|\/\*+|#)\s{0,8})@relation ?[({]/;
const MAX_LINES = 20;

interface Marker {
  readonly line: number;
  readonly uids: readonly string[];
  readonly scope: string | undefined;
  readonly role: string | undefined;
}

function markersIn(lines: readonly string[]): Marker[] {
  return lines.flatMap((text, at) => {
    const opening = text.includes('@relation') ? OPENING.exec(text) : null;
    if (!opening || /["'`]/.test(text.slice(0, opening.index))) return [];
    const following = lines.slice(at + 1, at + MAX_LINES).map((line) => line.replace(/^[\s*/#;%!-]+/, ''));
    const rest = [text.slice(opening.index + opening[0].length), ...following].join(' ').slice(0, 5000);
    // A UID may hold brackets of its own.
    const inner = (opening[0].endsWith('{') ? /^([^{}]*)\}/ : /^((?:[^()]|\([^()]*\))*)\)/).exec(rest)?.[1];
    const parts = inner?.split(',').map((part) => part.trim().replace(/\s+/g, ' ')) ?? [];
    const option = (name: string): string | undefined =>
      parts.find((part) => new RegExp(`^${name} ?=`).test(part))?.replace(/^.*= ?/, '');
    const uids = parts.filter((part) => /^[\p{L}\d_][\p{L}\d_.:/() -]*$/u.test(part));
    return { line: at + 1, uids, scope: option('scope'), role: option('role') };
  });
}

/** `@relation(A-1, A-2, scope=function)`. The UID `skip` hides the markers of its range, or of its file. */
export function readMarkers(file: SourceFile, key: string, type: LinkType, root: string): void {
  const text = file.peek();
  if (!text.includes('@relation')) return;
  let isSkipping = false;
  const markers = markersIn(withoutLongStrings(file.path, text));
  if (markers.some(({ uids, scope }) => uids[0] === 'skip' && scope === 'file')) return;
  for (const { line, uids, scope, role } of markers) {
    if (uids[0] === 'skip') isSkipping = scope === 'range_start';
    else if (isSkipping || scope === 'range_end') continue;
    else if (uids.length === 0)
      file.report(
        'INVALID_REFERENCE',
        line,
        'This @relation names no UID, or is never closed.',
        'Write it as @relation(REQ-1, scope=function).',
        key,
      );
    else
      for (const uid of uids) file.link(key, type, root + uid, scope === 'file' ? 0 : line, { label: role });
  }
}
