import { posix } from 'node:path';
import { groupBy } from '../../model/lists.js';
import { digestOf } from '../../model/meaning.js';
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

export const RECORD = /\.(md|markdown|rst|adoc|asciidoc)$/i;

/** How the records of one log are named, as seen from one of them. */
export interface Names {
  /** The path of that record below the log's folder. */
  readonly inner: string;
  /** The key of the record at such a path. */
  keyAt(inner: string): string;
  /** The key of the record of a number, in that record's folder. */
  keyOfNumber(number: string): string;
}

/** `context` stands for all that the names owe to which other records there are. */
export function namesIn(
  root: string,
  inners: readonly string[],
): { context: string; from(inner: string): Names } {
  const withStem = (inner: string): string => posix.join(posix.dirname(inner), stemOf(inner));
  // log4brains names a record by its day and a slug. The first of a day is known by the day alone.
  const dated = inners.filter((inner) => /^\d{8}[-_]/.test(stemOf(inner)));
  const later = new Set([...groupBy(dated, adrNameOf).values()].flatMap((sameDay) => sameDay.slice(1)));
  // A record such as `ODH-ADR-0003-licence` keeps its stem, but others cite it by its number.
  const numberKey = (inner: string, number: string): string =>
    posix.join(posix.dirname(inner), String(Number(number)));
  const prefixed = new Map(
    inners.flatMap((inner) => {
      const number = /[-_]adr[-_](?:[a-z]+[-_])?(\d+)/i.exec(stemOf(inner))?.[1];
      return number === undefined ? [] : [[numberKey(inner, number), inner] as const];
    }),
  );
  const keyAt = (inner: string): string =>
    `adr:${root}${later.has(inner) ? withStem(inner) : adrNameOf(inner)}`;
  return {
    context: root + digestOf(JSON.stringify([[...later], [...prefixed]])),
    from: (inner) => ({
      inner,
      keyAt,
      keyOfNumber(number) {
        const other = prefixed.get(numberKey(inner, number));
        return other ? keyAt(other) : `adr:${root}${posix.join(posix.dirname(inner), number)}`;
      },
    }),
  };
}
