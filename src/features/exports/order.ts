import { SEVERITIES, type Finding } from '../../model/finding.js';
import type { Source } from '../../model/item.js';
import { compareText } from '../../model/lists.js';

interface Placed {
  readonly key: string | null;
  readonly source: Source | null;
}

/** Puts REQ-2 before REQ-10. */
const BY_NUMBER = new Intl.Collator('en', { numeric: true });

function compareAsRead(a: Placed, b: Placed): number {
  return (
    Number(a.source === null) - Number(b.source === null) ||
    compareText(a.source?.path ?? '', b.source?.path ?? '') ||
    (a.source?.line ?? 0) - (b.source?.line ?? 0) ||
    BY_NUMBER.compare(a.key ?? '', b.key ?? '') ||
    compareText(a.key ?? '', b.key ?? '')
  );
}

/** In the order of the files, and then what the API owns, by key. */
export function asRead<T extends Placed>(things: Iterable<T>): T[] {
  return [...things].sort(compareAsRead);
}

export function worstFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted(
    (a, b) =>
      SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
      compareText(a.check, b.check) ||
      compareAsRead(a, b) ||
      compareText(a.message, b.message),
  );
}
