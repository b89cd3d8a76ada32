import GithubSlugger from 'github-slugger';
import type { Markdown, Section } from '../text/markdown.js';
import { within } from '../text/spans.js';

const MAX_SLUG_LENGTH = 150;

export interface Anchored extends Section {
  readonly slug: string;
}

/** Gives titles the anchors that GitHub would, in order: a repeated title gets `-1`, `-2` and so on. */
export function createSlugger(): (title: string) => string {
  const slugger = new GithubSlugger();
  return (title) => slugger.slug([...title].slice(0, MAX_SLUG_LENGTH).join('')) || slugger.slug('section');
}

/** The `##` sections that are items, each with its anchor. Those marked `<!-- trk:ignore -->` are prose. */
export function anchoredSections(markdown: Markdown): Anchored[] {
  const slugOf = createSlugger();
  return markdown.sections
    .map((section) => ({ ...section, slug: section.anchor ?? slugOf(section.title) }))
    .filter((section) => section.level === 2 && !isIgnored(markdown, section));
}

/** The mark counts on the heading's own line, or as the first thing below it. */
function isIgnored({ lines, comments }: Markdown, { line, bodyLine, end }: Section): boolean {
  let first = bodyLine;
  while (first < end && lines[first - 1]?.trim() === '') first++;
  return within(comments, { line, end: Math.min(first, end) }).some(({ text }) =>
    /^trk: ?ignore\b/i.test(text),
  );
}
