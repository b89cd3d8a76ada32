// Decision records are written in the style that their folder already uses.
import { slug } from 'github-slugger';
import { posix } from 'node:path';
import type { FileWrite } from '../../../model/file-write.js';
import { adrNameOf } from '../../../readers/adr/names.js';
import { labelledLines, linesUnder } from '../../../readers/adr/status.js';
import { repositoryPath } from '../../../readers/config.js';
import { filesIn, isIndexPage, isTemplate, MARKDOWN } from '../../../readers/format.js';
import type { Markdown } from '../../../readers/text/markdown.js';
import { Properties } from '../../../readers/text/properties.js';
import { sectionsTitled } from '../../../readers/text/spans.js';
import { timestampOf } from '../hierarchy.js';
import { nextInSeries } from '../ids.js';
import { inlineText } from '../markdown.js';
import { DocumentEdit } from './document-edit.js';
import { type RepositoryFiles } from './repository.js';
import { frontMatter, headOf, page, type NewEntity } from './scaffolds.js';

const slugOf = (title: string): string =>
  [...slug(title)].slice(0, 60).join('').replace(/-+/g, '-').replace(/^-|-$/g, '') || 'decision';
const capitalised = (word: string): string => word.replace(/^./, (letter) => letter.toUpperCase());

const PROMPTS: Record<string, string> = {
  Context: 'what calls for a decision.',
  Decision: 'what was decided.',
  Constraints: 'what now has to hold.',
  Consequences: 'what becomes easier, and what harder.',
  Verification: 'how to tell that it is followed.',
  'Context and Problem Statement': 'what calls for a decision.',
  'Considered Options': 'each option.',
  'Decision Outcome': 'the chosen option, and why.',
};
const sections = (...titles: string[]): string[] =>
  titles.map((title) => `## ${title}\n\nTODO: ${PROMPTS[title]}`);

export function keelAdrFile(adr: NewEntity): FileWrite {
  const body = sections('Context', 'Decision', 'Constraints', 'Consequences', 'Verification');
  return page(
    `${adr.board}/adrs/${adr.id}-${slugOf(adr.title)}.md`,
    headOf(adr, { status: 'proposed' }),
    '## Status\n\nProposed',
    ...body,
  );
}

/** The folder that has the repository's records, or that is named for them, with the records directly in it. */
export function decisionsIn(repository: RepositoryFiles): {
  folder: string;
  records: string[];
  isInUse: boolean;
} {
  const { config, paths } = repository;
  const named = repository.setting('.adr-dir')?.trim();
  const folders = [...(named ? [repositoryPath(named)] : []), ...config.paths.decisions];
  for (const folder of folders) {
    const found = filesIn({ paths, config, setting: () => undefined }, [folder], MARKDOWN);
    const records = found.filter(
      ({ inner }) => !inner.includes('/') && !isIndexPage(inner) && !isTemplate(inner),
    );
    const [first] = found;
    if (first)
      return {
        folder: first.path.slice(0, folder.length),
        records: records.map(({ path }) => path),
        isInUse: true,
      };
  }
  return { folder: folders[0] ?? 'docs/decisions', records: [], isInUse: Boolean(named) };
}

export function adrFile(
  repository: RepositoryFiles,
  title: string,
  now: number,
): { name: string; write: FileWrite } {
  const { folder, records } = decisionsIn(repository);
  const numbered = records
    .map((path) => ({ path, name: adrNameOf(posix.basename(path)) }))
    .filter(({ name }) => /^\d+$/.test(name));
  const latest = numbered.sort((a, b) => Number(a.name) - Number(b.name)).at(-1)?.path;
  const name = nextInSeries(
    numbered.map((record) => record.name),
    '0001',
  );
  const prefix = /^adr[-_ ]?/i.exec(posix.basename(latest ?? ''))?.[0] ?? '';
  const model = latest === undefined ? undefined : new DocumentEdit(repository, latest).markdown;
  const blocks = blocksLike(model, title, Number(name), timestampOf(now).slice(0, 10));
  return { name, write: page(posix.join(folder, `${prefix}${name}-${slugOf(title)}.md`), ...blocks) };
}

function blocksLike(model: Markdown | undefined, title: string, number: number, date: string): string[] {
  const has = (section: string): boolean => model !== undefined && sectionsTitled(model, section).length > 0;
  const body = has('Decision Outcome')
    ? sections('Context and Problem Statement', 'Considered Options', 'Decision Outcome')
    : sections('Context', 'Decision', 'Consequences');
  if (has('Status')) return [`# ${number}. ${title}`, `Date: ${date}`, '## Status\n\nProposed', ...body];
  if (model && labelledLines(model).has('status'))
    return [`# ${title}`, `* Status: proposed\n* Date: ${date}`, ...body];
  return [frontMatter({ status: 'proposed', date }), `# ${title}`, ...body];
}

export interface AdrChange {
  readonly status: string;
  readonly fields: Readonly<Record<string, string>>;
  readonly successor?: { readonly name: string; readonly title: string; readonly path: string | undefined };
}

const STATUS_WORD = /\b(proposed|draft|accepted|approved|adopted|on hold|pending)\b/i;

/** Writes a record's status where the record keeps it: in front matter, on a labelled line, or in its own section. */
export function changeAdr(
  edit: DocumentEdit,
  { status, fields, successor }: AdrChange,
  isKeel: boolean,
): void {
  const labelled = labelledLines(edit.markdown).get('status');
  const [inSection] = linesUnder(edit.markdown, 'Status').filter(
    ({ text }) => !/^(super[sc]edes|replaces|amend)/i.test(text),
  );
  const inText = labelled ?? inSection;
  const inFrontMatter = isKeel || !inText || edit.property('status') !== undefined;
  const day = fields.decided_at?.slice(0, 10);

  if (inFrontMatter) {
    // A Keel record repeats its status in its text.
    if (inText) edit.changeLine(inText.line, (text) => text.replace(STATUS_WORD, capitalised(status)));
    edit.set('status', status);
    if (successor) edit.set(isKeel ? 'superseded-by' : 'superseded_by', successor.name);
    for (const [name, value] of Object.entries(fields))
      if (isKeel || name !== 'decided_at') edit.set(name, value);
    if (day && !isKeel) edit.set('date', day);
    return;
  }
  const href =
    successor?.path && encodeURI(posix.relative(posix.dirname(`/${edit.path}`), `/${successor.path}`));
  const by = successor
    ? ` by ${href ? `[${inlineText(successor.title).replace(/\\[[\]]/g, '')}](${href})` : `[[adr:${successor.name}]]`}`
    : '';
  const word = /^\P{L}*\p{Lu}/u.test(inText.text) ? capitalised(status) : status;
  edit.changeLine(
    inText.line,
    (text) => (labelled ? /^[^:]*:[*_]{0,2}\s*/ : /^\s*([-*+] )?/).exec(text)?.[0] + word + by,
  );
  const dated = labelledLines(edit.markdown).get('date');
  if (day && dated) edit.changeLine(dated.line, (text) => text.replace(dated.text, day));
  for (const [name, reason] of Object.entries(fields)) {
    if (name.endsWith('-reason'))
      edit.append(`## ${name.split('-').map(capitalised).join(' ')}\n\n${inlineText(reason)}`);
  }
}

export function addSuperseded(successor: DocumentEdit, name: string): DocumentEdit {
  const earlier = new Properties(successor.markdown.frontMatter, () => undefined)
    .list('supersedes')
    .map(({ text }) => text);
  return earlier.includes(name) ? successor : successor.set('supersedes', [...earlier, name]);
}
