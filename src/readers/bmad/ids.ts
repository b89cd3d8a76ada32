import { unique } from '../../model/lists.js';

/** `FR1`, `NFR-2`, `FR101a`, `FR-UX1`. */
export const REQUIREMENT_ID = String.raw`N?FR(?:-?[A-Z]{1,6}-?|-)?\d{1,4}(?:\.\d{1,3})?[a-z]?(?![\p{L}\d])`;
export const STORY_ID = String.raw`\d{1,3}[a-zA-Z]?\.\d{1,3}(?:\.\d{1,2})?[a-z]?(?![\p{L}\d])`;

const CITED = new RegExp(
  String.raw`(?<![\p{L}\d])(${REQUIREMENT_ID})(?: ?(?:[-–—]|to|through) ?(${REQUIREMENT_ID})|[-–](\d{1,4})\b)?`,
  'gu',
);
const MAX_RANGE = 200;

/** `FR-1` and `FR1` are one id. */
export function spelled(id: string): string {
  return id.replace(/^(N?FR)-(?=\d)/, '$1');
}

/** The requirement ids that a text names. `FR1-FR4` and `FR1-4` name those between as well. */
export function requirementIdsIn(text: string): string[] {
  const ids = [...text.matchAll(CITED)].flatMap(([, first = '', last, number]) => {
    const [, prefix = '', from = ''] = /^(\D+)(\d+)$/.exec(first) ?? [];
    const to = Number(number ?? (last?.startsWith(prefix) ? last.slice(prefix.length) : NaN));
    const length = to - Number(from) + 1;
    if (prefix === '' || !(length > 1 && length <= MAX_RANGE)) return last ? [first, last] : first;
    return Array.from({ length }, (_, at) => prefix + String(Number(from) + at).padStart(from.length, '0'));
  });
  return unique(ids.map(spelled));
}

export const storyName = (id: string): string => (/^\d/.test(id) ? `story-${id}` : id);
export const storyKey = (id: string): string => `ticket:${storyName(id)}`;
export const epicOf = (story: string): string => story.replace(/\..*/, '');

/** The share of the shorter text's words that the other has too. */
export function likeness(a: string, b: string): number {
  const [first = [], second = []] = [a, b]
    .map((text) =>
      unique((text.toLowerCase().match(/[\p{L}\d]{3,}/gu) ?? []).map((word) => word.slice(0, 5))),
    )
    .map((words) => words.filter((word) => !/^(the|and|for|with|shall|syste|can|must)$/.test(word)))
    .sort((x, y) => x.length - y.length);
  return first.length === 0 ? 1 : first.filter((word) => second.includes(word)).length / first.length;
}
