import { type Semantics } from '../../model/semantics.js';
import { labelledLines, statusFrom } from '../adr/status.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import type { Markdown, Section, Span } from '../text/markdown.js';
import { bodyOf, sectionsTitled, textOf, within } from '../text/spans.js';

export const REQUIREMENT_ID = String.raw`[A-Z]{1,6}(?:-[A-Z]{1,12}){0,2}[-‑–]\d{1,6}[a-z]?(?:\.\d{1,3}){0,3}(?![\p{L}\d])`;
const LEAD = new RegExp(
  String.raw`^\s{0,40}(?:(?:[-*+]|\d{1,4}[.)])\s{1,4}(?:\[[ xX]\] )?|(#{2,6} |\|\s{0,40}))?(~~)?(\*\*|__)?(${REQUIREMENT_ID})(.*)$`,
  'iu',
);
const STORY = /^[^\p{L}]{0,8}(?:User Story |US-?)(\d{1,4}[a-z]?)\b[\s:.–—-]*(.*)$/iu;
/** In any language the template's heading is some words, a number, a title and a priority such as `P1`. */
const TRANSLATED_STORY = /^[^\d]{2,40}?(\d{1,4}[a-z]?)\s*[:：.–—-]+\s*(.*[(（][^()（）]{0,20}P\d[)）].*)$/u;
const PRIORITY = /[(（](?:Priority: ?([^()]{1,20})|[^()（）]{0,20}(P\d))[)）]/i;

function storyIn({ title, level }: Section): RegExpExecArray | null {
  return level > 1 ? (STORY.exec(title) ?? TRANSLATED_STORY.exec(title)) : null;
}

export function storiesIn({ sections }: Markdown): string[] {
  return sections
    .flatMap((section) => storyIn(section)?.[1]?.toLowerCase() ?? [])
    .map((number) => `US${number}`);
}

function questionsIn(text: string): string[] {
  return [...text.matchAll(/\[NEEDS CLARIFICATION:? ?([^[\]]*)\]/gi)].map(([, question = '']) => question);
}

/** `fr–005A` is `FR-005a`. */
export function spelled(id: string): string {
  return id
    .replace(/[‑–]/, '-')
    .replace(
      /^(\D+)(.*)$/,
      (_, prefix: string, number: string) => prefix.toUpperCase() + number.toLowerCase(),
    );
}

interface Definition extends Span {
  readonly id: string;
  readonly title: string;
  readonly isStruck: boolean;
  readonly bodyLine: number;
}

/** The requirements and success criteria. An id that is not in bold or a heading defines one only if no other does. */
export function definitionsIn(markdown: Markdown): Definition[] {
  const { shown, sections, listItems } = markdown;
  const listed = new Map(listItems.map((item) => [item.line, item]));
  const headings = new Map(sections.map((section) => [section.line, section]));
  const isInPlace = shown.map(() => false);
  for (const { title, line, end, level } of sections)
    if (
      level > 1 &&
      /requirements|success criteria|requisitos|exigences|anforderungen|要件|需求|요구/i.test(title)
    )
      isInPlace.fill(true, line, end);

  const leads = shown.flatMap((text, at) => {
    const [, opener = '', struck, bold, written, rest = ''] = LEAD.exec(text) ?? [];
    if (written === undefined) return [];
    const [id, line] = [spelled(written), at + 1];
    const isRow = opener.startsWith('|');
    const isLabel = opener !== '' || /^[^:]{0,80}:|^[*_~]{0,4} [-–—] /.test(rest);
    const isUsual = /^(N?FR|SC)-/.test(id);
    const isFirm = !isRow && (bold !== undefined || opener !== '');
    const startsBlock =
      listed.has(line) || opener !== '' || bold !== undefined || shown[at - 1]?.trim() === '';
    const fits = isUsual ? isLabel || (isFirm && isInPlace[at]) : isLabel && isFirm && isInPlace[at];
    return fits && startsBlock
      ? {
          id,
          line,
          rest,
          isRow,
          isStruck: struck !== undefined,
          rank: Number(isFirm) + 2 * Number(isInPlace[at]),
        }
      : [];
  });
  const best = new Map<string, number>();
  for (const { id, rank } of leads) best.set(id, Math.max(rank, best.get(id) ?? 1));

  return leads
    .filter(({ id, rank }) => rank === best.get(id))
    .map(({ id, line, rest, isRow, isStruck }, at, all) => {
      const limit = (all[at + 1]?.line ?? shown.length + 1) - 1;
      let last = line;
      if (!isRow && !headings.has(line)) {
        while (last < limit && shown[last]?.trim() && !listed.has(last + 1) && !headings.has(last + 1))
          last++;
      }
      const text = isRow ? (rest.split('|')[1] ?? '') : [rest, ...shown.slice(line, last)].join(' ');
      const title = plainText(
        text
          .replace(/\s+/g, ' ')
          .replaceAll('~~', '')
          .replace(/^([^*]{0,80})\*\*/, '$1')
          .replace(/^[\s_:.–—-]+/, ''),
      );
      const end = Math.min((listed.get(line) ?? headings.get(line))?.end ?? last, limit);
      return { id, title, isStruck, line, bodyLine: last + 1, end: Math.max(end, last) };
    });
}

export function readSpec(file: SourceFile, feature: string, featureTasks: Semantics['featureTasks']): void {
  const document = new Document(file);
  const { markdown, heading, properties } = document;
  const key = `spec:${feature}`;
  const title = heading?.level === 1 ? heading.title.replace(/^Feature Specification: */i, '') : feature;
  if (title === '[FEATURE NAME]') {
    document.state(key, { title: feature, body: null });
    return file.report(
      'UNREAD_PATH',
      heading?.line ?? 1,
      `${file.path} is still the template, so its examples were not read.`,
      'Fill it in, and give it a title.',
      key,
    );
  }
  const definitions = definitionsIn(markdown);
  const stories = markdown.sections.filter(storyIn);
  const label = labelledLines(markdown).get('status');
  const status = properties.text('status') ?? (label && statusFrom([label]));
  const parts = [...definitions, ...stories].sort((a, b) => a.line - b.line);
  // The template's own checklist speaks of such markers, without asking anything.
  const questions = questionsIn(markdown.prose.join('\n')).filter(
    (each) => each && each !== 'specific question',
  );
  const semantics = { questions: questions.length > 0 ? questions : undefined };
  document.state(
    key,
    { title, status, semantics, lineOf: (name) => properties.lineOf(name) ?? label?.line },
    parts,
  );
  if (parts.length === 0) {
    file.report(
      'UNREAD_PATH',
      1,
      `${file.path} has no requirement that trk can read.`,
      'Write each as "- **FR-001**: …".',
      key,
    );
  }

  for (const story of stories) readStory(document, feature, story, featureTasks);
  // The older template has one story, and lists its scenarios apart.
  if (stories.length === 0) {
    for (const section of sectionsTitled(markdown, 'Acceptance Scenarios'))
      readScenarios(document, section, key, `scenario:${feature}#`);
  }
  for (const definition of definitions) {
    const { id, isStruck, line, bodyLine, end } = definition;
    const questions = questionsIn(definition.title);
    const item = {
      key: `${id.startsWith('SC-') ? 'goal' : 'requirement'}:${feature}#${id}`,
      title: definition.title,
      status: isStruck ? 'removed' : undefined,
      body: textOf(markdown, [{ line: bodyLine, end }]),
      semantics: { featureTasks: id.startsWith('SC-') ? undefined : featureTasks },
      fields: { questions: questions.length > 0 ? questions : undefined },
    };
    file.link(document.statePart(item, definition), 'part_of', key, line);
  }
}

/** A story is what tasks cite, so it is a requirement too. */
function readStory(
  document: Document,
  feature: string,
  section: Section,
  featureTasks: Semantics['featureTasks'],
): void {
  const { markdown, file } = document;
  const [, number = '', rest = ''] = storyIn(section) ?? [];
  const priority = PRIORITY.exec(rest);
  const body = textOf(markdown, [bodyOf(section)]);
  const story = {
    key: `requirement:${feature}#US${number.toLowerCase()}`,
    title: rest.slice(0, priority?.index),
    body,
    fields: { priority: priority?.[1] ?? priority?.[2] },
    semantics: { featureTasks, needsAllTasks: true },
  };
  const key = document.statePart(story, section);
  file.link(key, 'part_of', `spec:${feature}`, section.line);
  readScenarios(document, section, key, `${key.replace('requirement', 'scenario')}/`);
}

/** A scenario starts with Given, or in any language has three words in bold in the places of Given, When and Then. */
function readScenarios({ markdown, file }: Document, section: Section, key: string, prefix: string): void {
  within(markdown.listItems, section)
    .filter(({ text }) => /^[*_]{0,2}Given\b/i.test(text) || /^(\*\*[^*]{1,12}\*\*[^*]+){3}/.test(text))
    .forEach(({ text, line }, at) => {
      const scenario = {
        key: `${prefix}${at + 1}`,
        title: plainText(text),
        line,
      };
      file.link(file.item(scenario), 'part_of', key, line);
    });
}
