import type { Semantics } from '../../model/semantics.js';
import { Document } from '../document.js';
import type { SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import { entriesIn } from '../text/lists.js';
import type { ListItem, Markdown, Section } from '../text/markdown.js';
import { bodyOf, textOf, within, without } from '../text/spans.js';
import { plainId } from './citations.js';

/** A label in any language, or none, and then a number. */
const HEADING =
  /^[^\p{L}\d]{0,8}(\p{L}[\p{L} -]{0,30}?)?[ -]?(\d{1,3}(?:\.\d{1,3})?)(?!\d)[\s:：.、–—-]*(.*)$/u;
const USUAL_LABEL = /^(requirement|req|r|需求|要件|要求|요구 ?사항|requisito)$/i;
const SERIES = /^(?:Requirement )?([A-Z]{1,3}R-\d{1,3}(?:\.\d{1,3})?)(?!\d)/;
const OWN_NUMBER = /^[*_]{0,2}(\d{1,3}(?:\.\d{1,3}){1,2})[*_.:]{0,3} /;
const STORY = /^[*_]{2}[^*_]{1,40}[*_]{2}[:：]? ?(\S.*)$/;

interface Criterion {
  readonly id: string;
  readonly item: ListItem;
}

interface Requirement {
  readonly id: string;
  readonly title: string;
  readonly section: Section;
  readonly criteria: readonly Criterion[];
}

/** Goes by structure: a numbered heading that has the usual label, or numbered criteria below it. */
export function requirementsIn(markdown: Markdown): Requirement[] {
  const numbered = markdown.sections.flatMap((section) => {
    const [, label = '', number, title = ''] = HEADING.exec(section.title) ?? [];
    if (number === undefined || section.level === 1) return [];
    const id = plainId(SERIES.exec(section.title)?.[1] ?? number);
    return {
      id,
      title,
      section,
      label: label.trim().toLowerCase(),
      criteria: criteriaIn(markdown, section, id),
    };
  });
  const usual = numbered.filter(({ label, id }) => USUAL_LABEL.test(label) || /^(?!ADR)\D/.test(id));
  // A file has one label for its requirements. "Phase 1" over a numbered list is not another of them.
  const label = numbered.findLast(({ criteria }) => criteria.length > 0)?.label;
  const found =
    usual.length > 0 ? usual : numbered.filter((each) => each.label === label && each.criteria.length > 0);
  if (found.length === 0) return behavioursIn(markdown);
  // "2. Requirements" may be a chapter that holds them.
  return found.filter(({ section }, at) => (found[at + 1]?.section.line ?? Infinity) > section.end);
}

/** A bug fix numbers its criteria and not its headings. Those that describe the defect ask for nothing. */
function behavioursIn(markdown: Markdown): Requirement[] {
  return markdown.sections.flatMap((section, at, all) => {
    if ((all[at + 1]?.line ?? Infinity) <= section.end || /^current|defect/i.test(section.title)) return [];
    const criteria = criteriaIn(markdown, section, '').filter(({ item }) => OWN_NUMBER.test(item.text));
    const id = criteria[0]?.id.replace(/\.\d+$/, '');
    return id === undefined ? [] : { id, title: section.title, section, criteria };
  });
}

function criteriaIn(markdown: Markdown, section: Section, requirement: string): Criterion[] {
  const isNumbered = ({ number, text }: ListItem): boolean => number !== undefined || OWN_NUMBER.test(text);
  const titled = within(markdown.sections, bodyOf(section)).find(({ title }) =>
    /acceptance|criteri|验收|驗收|受け?入|수용|인수/i.test(title),
  );
  const numbered = entriesIn(
    markdown,
    titled && entriesIn(markdown, titled).length > 0 ? titled : section,
  ).filter(isNumbered);
  const entries = numbered.length === 0 && titled ? entriesIn(markdown, titled) : numbered;
  // People cite the numbers that they see. Where those repeat, as in `1. 1. 1.`, the page shows positions.
  const isAsWritten = entries.every(({ number = 0 }, at) => number > (entries[at - 1]?.number ?? 0));
  return entries.map((item, at) => ({
    id: OWN_NUMBER.exec(item.text)?.[1] ?? `${requirement}.${isAsWritten ? item.number : at + 1}`,
    item,
  }));
}

/** What tasks and code can cite, in order: the criteria, and any requirement that has none. */
export function citableIds(markdown: Markdown): string[] {
  return requirementsIn(markdown).flatMap(({ id, criteria }) =>
    criteria.length > 0 ? criteria.map((each) => each.id) : id,
  );
}

/** Tasks cite single criteria, so each is a requirement of its own, which refines the one above it. */
export function readRequirements(
  file: SourceFile,
  name: string,
  featureTasks: Semantics['featureTasks'],
): void {
  const document = new Document(file);
  const { markdown } = document;
  const requirements = requirementsIn(markdown);
  const spec = document.state(
    `spec:${name}`,
    { title: name },
    requirements.map(({ section }) => section),
  );
  if (requirements.length === 0) {
    const message = `${file.path} has no requirement that trk can read.`;
    file.report(
      'UNREAD_ITEM',
      1,
      message,
      'Write each as "### Requirement 1", over a numbered list of criteria.',
      spec,
    );
  }
  const citable = { featureTasks, needsAllTasks: true };
  for (const { id, title, section, criteria } of requirements) {
    const story = markdown.shown.slice(section.bodyLine - 1, section.end).find((line) => STORY.test(line));
    const requirement = {
      key: `requirement:${name}#${id}`,
      title: title || plainText(STORY.exec(story ?? '')?.[1] ?? section.title),
      body: textOf(
        markdown,
        without(
          bodyOf(section),
          criteria.map(({ item }) => item),
        ),
      ),
      semantics: criteria.length === 0 ? citable : undefined,
    };
    const parent = document.statePart(requirement, {
      line: section.line,
      end: (criteria[0]?.item.line ?? section.end + 1) - 1,
    });
    file.link(parent, 'part_of', spec, section.line);
    for (const { id, item } of criteria) {
      const criterion = {
        key: `requirement:${name}#${id}`,
        title: plainText(item.text.replace(OWN_NUMBER, '')),
        body: textOf(markdown, [{ line: item.textEnd + 1, end: item.end }]),
        fields: { type: 'criterion' },
        semantics: citable,
      };
      const key = document.statePart(criterion, item);
      file.link(key, 'refines', parent, item.line);
      file.link(key, 'part_of', spec, item.line);
    }
  }
}
