import { unique } from '../../model/lists.js';

const ID = String.raw`(?:(?:Requirements?|Req[.-]?|R|需求|要件) ?|[A-Z]{1,4}-)?\d{1,3}(?:\.\d{1,3}){0,2}(?![\d]|\.\d)`;
const RANGE = String.raw`(${ID})(?: ?(?:[-–—~〜～]|to|through) ?(${ID}))?`;
/** A range, and perhaps a remark on it in brackets. */
const ENTRY = new RegExp(
  String.raw`${RANGE}(?: ?[(（][^()（）]{0,200}[)）])?(?:[\s,;、，；&]|and\b)*`,
  'iyu',
);
const WORDS =
  'Requirements?|Reqs?|Requisitos?|Requerimientos?|Exigences?|Anforderung(?:en)?|Требовани[ея]|需求|要件|要求|요구 ?사항';
const LABELLED = new RegExp(
  String.raw`(?<![A-Za-z])(?:${WORDS})[*_]{0,2} ?[:：][*_\s]{0,4}|Validates[*_:： ]{1,6}`,
  'giu',
);
/** In any language, a task's citation is a bullet that is wholly emphasised. */
const EMPHASISED =
  /^\s{0,40}(?:[-*+] )?[_*](?!_|\*|(?:Depend|Block|Estimat|Effort|Priorit|Time|Propert|Task))[\p{L} ]{1,30}[:：] ?(?=.*[_*]\s*$)/iu;

export type Range = readonly [first: string, last: string];

/** `Requirement 2` and `R2` are `2`. A prefix that tells two series apart, as in `NFR-2`, stays. */
export function plainId(written: string): string {
  return /^(?!R(EQ)?-)[A-Z]{1,4}-\d/i.test(written) ? written.toUpperCase() : written.replace(/^\D+/, '');
}

/** The numbers that one line cites, as in `_Requirements: 1.1, 2.3-2.5_`. */
export function citationsIn(line: string, isTask = false): Range[] {
  const emphasised = isTask ? EMPHASISED.exec(line) : null;
  const labels = [...line.matchAll(LABELLED), ...(emphasised ? [emphasised] : [])];
  return unique(labels.map((label) => label.index + label[0].length)).flatMap((start) => {
    const ranges: Range[] = [];
    ENTRY.lastIndex = start;
    for (let found; (found = ENTRY.exec(line));) {
      const [, first = '', last = first] = found;
      // "Requirements: 4 GB of memory" cites nothing.
      if (/^\d+ $/.test(found[0]) && /\p{L}/u.test(line.charAt(ENTRY.lastIndex))) break;
      ranges.push([plainId(first), plainId(last)]);
    }
    return ranges;
  });
}

/**
 * The ids among `known`, which are in order, that some ranges cover. A whole requirement stands for its criteria.
 * An id that is not known is given as it was written, unless it is of another series, such as `ADR-1`.
 */
export function citedIds(ranges: readonly Range[], known: readonly string[]): string[] {
  const isWithin = (id: string, outer: string): boolean => id === outer || id.startsWith(`${outer}.`);
  const isOwnSeries = (id: string): boolean =>
    /^\d/.test(id) || known.some((each) => each.startsWith(id.replace(/\d.*/, '')));
  const ids = ranges.flatMap(([first, written]) => {
    // `1.1-4` ends at 1.4.
    const last = first.includes('.') && !written.includes('.') ? first.replace(/\d+$/, written) : written;
    const [from, to] = [
      known.findIndex((id) => isWithin(id, first)),
      known.findLastIndex((id) => isWithin(id, last)),
    ];
    if (from >= 0 && to >= from) return known.slice(from, to + 1);
    return [first, last].flatMap((end) => {
      const within = known.filter((id) => isWithin(id, end));
      return within.length > 0 ? within : isOwnSeries(end) ? end : [];
    });
  });
  return unique(ids);
}
