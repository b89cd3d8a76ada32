// What a PRD or a file of epics holds, before it is known how that fits with the other files.
import { unique } from '../../model/lists.js';
import { plainText } from '../text/inline.js';
import type { Markdown, Span } from '../text/markdown.js';
import { REQUIREMENT_ID, requirementIdsIn, spelled, STORY_ID } from './ids.js';

export interface Entry extends Span {
  readonly id: string;
  readonly title: string;
}

/** Says that a story, or some story of an epic, is for some requirements. */
export interface Mapping {
  readonly line: number;
  readonly requirements: readonly string[];
  readonly stories: readonly string[];
  readonly epics: readonly string[];
}

export interface Outline {
  readonly requirements: readonly Entry[];
  readonly epics: readonly Entry[];
  readonly stories: readonly Entry[];
  readonly mappings: readonly Mapping[];
}

const LEAD = new RegExp(
  String.raw`^\s{0,8}(?:[-*+] {1,4}(?:\[.\] )?|\d{1,3}\. {1,4}|#{2,6} |\| ?)?[*_]{0,2}(${REQUIREMENT_ID})(?: ?\([^()]{0,60}\))?[*_]{0,2}(?: ?[:：|]| [-–—] |\. |(?<=\*) )[*_]{0,2}(.*)$`,
  'u',
);
const STORY = new RegExp(String.raw`^[^\p{L}\d]{0,8}Story (${STORY_ID})[\s:.–—-]*(.*)$`, 'iu');
const EPIC = /^[^\p{L}\d]{0,8}Epic (\d{1,3}[a-z]?)\b(?!\.\d)[\s:.–—-]*(.*)$/iu;
const STORIES = new RegExp(String.raw`(?:Stor(?:y|ies):? |\| ?|, )(${STORY_ID})`, 'giu');
export const COVERS =
  /^[^\p{L}]{0,8}(?:N?FRs?|(?:Related |Functional )?Requirements?|Covers|Implements|Addresses)(?: covered| addressed| coverage)?[*_]{0,2}:/iu;

export function outlineOf({ shown, sections, listItems }: Markdown): Outline {
  const headed = (pattern: RegExp): Entry[] =>
    sections.flatMap(({ title: heading, line, end }) => {
      const [, id, title = ''] = pattern.exec(heading) ?? [];
      return id === undefined ? [] : { id: id.toLowerCase(), title, line, end };
    });
  const [epics, stories] = [headed(EPIC), headed(STORY)];
  const maps = sections.filter(
    ({ title, level }) => level > 1 && /coverage (map|matrix)|traceability/i.test(title),
  );
  const around = <T extends Span>(spans: readonly T[], at: number): T | undefined =>
    spans.findLast(({ line, end }) => line <= at && at <= end);
  const textEnds = new Map(listItems.map(({ line, textEnd }) => [line, textEnd]));

  const requirements = new Map<string, Entry>();
  const mappings: Mapping[] = [];
  shown.forEach((text, at) => {
    if (!text.includes('FR')) return;
    const line = at + 1;
    const [, written, rest = ''] = LEAD.exec(text) ?? [];
    const [story, epic] = [around(stories, line), around(epics, line)];
    const cited = requirementIdsIn(text);
    if (story) {
      mappings.push({ line, requirements: cited, stories: [story.id], epics: [] });
    } else if (around(maps, line) || (written && /^\s*Epic \d/.test(rest))) {
      mappings.push({
        line,
        // What follows the first id describes it, and may name others in passing.
        requirements: requirementIdsIn(text.replace(/^\W+/, '').split(/[:|]/)[0] ?? ''),
        stories: unique([...text.matchAll(STORIES)].map(([, id = '']) => id.toLowerCase())),
        epics: unique([...text.matchAll(/Epic (\d{1,3}[a-z]?)\b/gi)].map(([, id = '']) => id.toLowerCase())),
      });
    } else if (epic && COVERS.test(text)) {
      mappings.push({ line, requirements: cited, stories: [], epics: [epic.id] });
    } else if (written && !requirements.has(spelled(written))) {
      const end = textEnds.get(line) ?? line;
      const title = plainText(
        [rest.replace(/\|.*/, ''), ...shown.slice(line, end)].join(' ').replace(/\s+/g, ' '),
      );
      requirements.set(spelled(written), { id: spelled(written), title, line, end });
    }
  });
  return { requirements: [...requirements.values()], epics, stories, mappings };
}
