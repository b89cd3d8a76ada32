import { linkNamedFiles, type SourceFiles } from '../code/named-files.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { statusOfMark } from '../text/boxes.js';
import { plainText } from '../text/inline.js';
import { entriesIn } from '../text/lists.js';
import type { ListItem, Markdown, Section, Span } from '../text/markdown.js';
import { bodyOf, textOf, within } from '../text/spans.js';
import { linkToEpic } from './documents.js';
import { requirementIdsIn, storyKey, storyName } from './ids.js';
import { COVERS } from './outline.js';
import type { Plan, Story } from './plan.js';
import { statusOf, writtenStatus } from './status.js';

const AC_LABEL = /^[*_]{0,2}AC[ #-]{0,2}(?:\d{1,3}\.\d{1,3}\.)?(\d{1,3})\b[*_\s:.–—-]*/i;
const CITED_CRITERIA = /\bACs?[:\s#-]{0,3}(\d(?:[\d\s,#&–-]|AC|and){0,200})/g;

interface Criterion extends Span {
  readonly id: string;
  readonly title: string;
  readonly mark?: string;
}

export function readStory(file: SourceFile, plan: Plan, story: Story, sources: SourceFiles): void {
  const document = new Document(file);
  const { markdown, heading, properties } = document;
  const written = writtenStatus(document);
  const key = document.state(storyKey(story.id), {
    title: heading?.title.replace(/^(Story \d[\w.]*|Tech[ -]Spec:)[\s:.–—-]*/i, '') || story.slug,
    // The sprint's status is what the tool goes by, and the story's own line often lags behind it.
    ...statusOf(file, story.status ?? written?.text),
    lineOf: (name) => properties.lineOf(name) ?? written?.line,
    semantics: { unmarked: true },
  });
  linkToEpic(file, plan, story.id, 1);

  const [criteriaSection, tasksSection] = [
    titled(markdown, /^Acceptance Criteria/i),
    titled(markdown, /^Tasks\b/i),
  ];
  const criteria = criteriaSection ? criteriaIn(markdown, criteriaSection) : [];
  const boxes = tasksSection
    ? within(markdown.listItems, tasksSection).filter(({ mark }) => mark !== undefined)
    : [];
  const tasks = outermost(boxes).filter(({ line }) => !criteria.some((each) => each.line === line));
  const isTicked = ({ mark = '' }: Pick<Criterion, 'mark'>): boolean => statusOfMark(mark) === 'done';
  const partKey = (id: string): string => `criterion:${storyName(story.id)}#${id}`;
  for (const criterion of criteria) {
    const { id, title, mark, line } = criterion;
    const citing = tasks.filter(({ text }) => criteriaCitedIn(text).includes(id));
    const checked =
      mark !== undefined ? isTicked(criterion) : citing.length > 0 ? citing.every(isTicked) : undefined;
    file.link(file.item({ key: partKey(`AC${id}`), title, line, fields: { checked } }), 'part_of', key, line);
  }
  tasks.forEach((task, at) => {
    const { text, line, textEnd, end } = task;
    const body = textOf(markdown, [{ line: textEnd + 1, end }]);
    const part = file.item({
      key: partKey(`task-${at + 1}`),
      title: plainText(text),
      line,
      body,
      fields: { checked: isTicked(task) },
    });
    file.link(part, 'part_of', key, line);
    for (const id of criteriaCitedIn(text).filter((cited) => criteria.some((each) => each.id === cited)))
      file.link(part, 'references', partKey(`AC${id}`), line);
  });

  const list = titled(markdown, /^(File List|Files (Changed|Modified|Created))/i);
  // The list is often a block of code, so it is taken as written.
  if (list)
    linkNamedFiles(file, sources, markdown.lines.slice(list.line, list.end).join('\n'), {
      key,
      line: list.line + 1,
    });
  for (const { line, end, mark } of list ? [] : tasks)
    if (isTicked({ mark }))
      linkNamedFiles(file, sources, markdown.shown.slice(line - 1, end).join('\n'), { key, line });

  // The notes below these name many a requirement that the story is not for.
  const keys =
    plan.documents.find(({ stories }) => Object.values(stories).includes(story.id))?.keys ?? plan.prd;
  markdown.shown.forEach((text, at) => {
    const line = at + 1;
    const isOwn =
      COVERS.test(text) ||
      [criteriaSection, tasksSection].some((span) => span && span.line <= line && line <= span.end);
    for (const cited of isOwn ? requirementIdsIn(text).flatMap((id) => keys[id] ?? []) : [])
      file.link(key, 'implements', cited, line, { inferred: true });
  });
}

function titled({ sections }: Markdown, pattern: RegExp): Section | undefined {
  return sections.find(({ title, level }) => level > 1 && pattern.test(title.replace(/^[^\p{L}]+/u, '')));
}

function outermost(items: readonly ListItem[]): ListItem[] {
  let end = 0;
  return items.filter((item) => item.line > end && (end = item.end));
}

/** Criteria are headings or lines labelled `AC1`, or else the entries of a list. */
function criteriaIn(markdown: Markdown, section: Section): Criterion[] {
  const entries = entriesIn(markdown, section);
  const headings = within(markdown.sections, bodyOf(section)).map((each) => ({ ...each, text: each.title }));
  const paragraphs = markdown.shown.slice(section.line, section.end).map((text, at) => {
    const line = section.line + at + 1;
    return { text, line, end: line };
  });
  const labelled = [headings, paragraphs]
    .map((all) => all.filter(({ text }) => AC_LABEL.test(text)))
    .find((all) => all.length > 0);
  const numbered = entries.filter(({ number }) => number !== undefined);
  const found: readonly (Span & Partial<ListItem> & { text: string })[] =
    labelled ?? (numbered.length > 0 ? numbered : entries);
  const ids = found.map(({ text, number }) => AC_LABEL.exec(text)?.[1] ?? number?.toString());
  const isAsWritten = !ids.includes(undefined) && new Set(ids).size === ids.length;
  return found.map(({ text, line, end, mark }, at) => ({
    id: isAsWritten ? (ids[at] as string) : String(at + 1),
    title: plainText(text.replace(AC_LABEL, '').replaceAll('**', '')),
    line,
    end,
    mark,
  }));
}

/** `(AC: 1, 2)`, `(AC: #1, #2)` or `(AC: 1-3)`. */
function criteriaCitedIn(text: string): string[] {
  return [...text.matchAll(CITED_CRITERIA)].flatMap(([, list = '']) =>
    [...list.matchAll(/(\d{1,2})(?: ?[–-] ?(?:#|AC)?(\d{1,2}))?/g)].flatMap(([, first, last = first]) =>
      Array.from({ length: Number(last) - Number(first) + 1 }, (_, at) => String(Number(first) + at)),
    ),
  );
}
