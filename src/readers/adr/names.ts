import { posix } from 'node:path';
import { stemOf } from '../format.js';

/**
 * An ADR's name is its number as written, from its path below the decisions folder. Categories number their
 * records apart, so a subfolder is part of the name. A file with no number, or with a date, keeps its stem.
 */
export function adrNameOf(inner: string): string {
  const stem = stemOf(inner);
  const number = /^\d{4}-\d\d-\d\d/.test(stem)
    ? undefined
    : /^(?:adr[-_ ]?)?(\d+)(?![\p{L}\d])/iu.exec(stem)?.[1];
  return posix.join(posix.dirname(inner), number ?? stem);
}
