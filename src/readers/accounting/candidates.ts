// What looks like an item in Markdown, whatever the format.
import { plainText } from '../text/inline.js';
import { splitBox, type Markdown, type Section, type Span } from '../text/markdown.js';
import { rowsIn } from '../text/tables.js';

export interface Candidate extends Span {
  readonly shape: 'check box' | 'heading' | 'table row' | 'list entry';
  readonly text: string;
  /** The id that it starts with, such as `T001`, `FR-3` or `Story 1.2`. */
  readonly id: string | undefined;
  /** Whether it has the marks of a task or a requirement, and not merely some id or box. */
  readonly isLikely: boolean;
}

const NUMBER = String.raw`\d{1,6}[a-z]?(?:[.-]\d{1,4}){0,3}(?![\p{L}\d])`;
const USUAL_ID = new RegExp(
  String.raw`^(?:(?:T|TASK|N?FR|REQ|SRS|US|SC)(?:[-_‑–][A-Z]{1,12}){0,2}[-_‑–]?|(?:Task|Requirement|(?:User )?Story) )${NUMBER}`,
  'u',
);
const OTHER_ID = new RegExp(
  String.raw`^(?!(?:UTF|SHA|ISO|RFC|CVE|AES|GPT|ADR|IEC|IEEE)-)[A-Z]{1,8}(?:[-_][A-Z]{1,12}){0,2}[-_]${NUMBER}`,
  'u',
);
const TASK_NUMBER = /^\d{1,3}(?:\.\d{1,3}){1,3}(?=\.? )|^\d{1,3}(?=\. )/;
/** A word or three, and then a number or a colon: how every language labels a requirement or a story. */
const LABEL = /^\p{L}{1,20}(?: \p{L}{1,20}){0,2} ?(?:\d|[:：])/u;
const NORMATIVE = /\b(?:SHALL|MUST)\b|\*\*(?:Given|WHEN)\*\*/;
const BOX_CELL = /^(?:\[[ xX]\]|[☐☑☒])$/;

const bare = (text: string): string => plainText(text.slice(0, 300)).replace(/^[^\p{L}\d]+/u, '');

function candidate(
  shape: Candidate['shape'],
  { line, end }: Span,
  written: string,
  isLikely = false,
): Candidate {
  const text = bare(written);
  const usual = USUAL_ID.exec(text)?.[0] ?? (shape === 'check box' ? TASK_NUMBER.exec(text)?.[0] : undefined);
  return {
    shape,
    line,
    end,
    text,
    id: usual ?? OTHER_ID.exec(text)?.[0],
    isLikely: isLikely || usual !== undefined,
  };
}

/** In the order of their lines. */
export function candidatesIn(markdown: Markdown): Candidate[] {
  const entries = markdown.listItems.flatMap((item) => {
    if (item.mark !== undefined) return candidate('check box', item, item.text);
    // A list entry defines an id only where it sets that off, as in `**FR-1**: …`.
    if (!/^[*_]{0,2}[A-Z][\w.-]{1,30}[*_]{0,2} ?[:：]/.test(item.text)) return [];
    return [candidate('list entry', item, item.text)].filter(({ isLikely }) => isLikely);
  });
  const headings = markdown.sections.flatMap((section, at) => {
    if (section.level === 1 && at === 0) return [];
    const { text, mark } = splitBox(section.title);
    const isLikely = mark !== undefined || isTranslated(markdown, section, markdown.sections[at + 1]);
    return [candidate('heading', section, text, isLikely)].filter((each) => each.isLikely || each.id);
  });
  const rows = rowsIn(markdown, markdown.body).flatMap(({ line, cells }) => {
    const [first = '', ...rest] = cells.filter((cell) => !BOX_CELL.test(cell));
    const row = candidate('table row', { line, end: line }, [first, ...rest.slice(0, 1)].join(' '));
    return row.id === bare(first) ? row : [];
  });
  return [...entries, ...headings, ...rows].sort((a, b) => a.line - b.line);
}

/** A labelled heading over a rule or a scenario, or one with a story's priority. */
function isTranslated({ prose }: Markdown, section: Section, next: Section | undefined): boolean {
  if (section.level < 3 || !LABEL.test(bare(section.title))) return false;
  const own = prose.slice(section.bodyLine - 1, next ? next.line - 1 : section.end);
  return /[:：] ?P\d[)）]/.test(section.title) || own.some((line) => NORMATIVE.test(line));
}
