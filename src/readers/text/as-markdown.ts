// The outline, labels and links of other markup languages, put as Markdown. Every line keeps its number.
import { refuseConflict } from './decode.js';

export const RST = /\.(rst|rest)$/i;
export const ASCIIDOC = /\.(adoc|asciidoc)$/i;

/** The text of a file as Markdown, by its extension. */
export function asMarkdown(path: string, text: string): string {
  const convert = RST.test(path) ? fromRst : ASCIIDOC.test(path) ? fromAsciiDoc : undefined;
  if (!convert) return text;
  const lines = text.split('\n');
  refuseConflict(lines);
  return convert(lines).join('\n');
}

const ADORNMENT = /^([-=`:.'"~^_*+#<>])\1*$/;
/** `:Status: Accepted`, which is a field in reStructuredText and an attribute in AsciiDoc. */
const FIELD = /^:([A-Za-z][A-Za-z -]{0,40}): +(?=\S)/;

function fromRst(lines: readonly string[]): string[] {
  const isAdornment = (at: number): boolean => ADORNMENT.test(lines[at]?.trimEnd() ?? '');
  const isTitle = (at: number): boolean => {
    const title = lines[at]?.trim() ?? '';
    const length = lines[at + 1]?.trimEnd().length ?? 0;
    return title !== '' && !isAdornment(at) && isAdornment(at + 1) && length >= Math.min(title.length, 3);
  };
  // A style of adornment takes its level from the order in which the styles first appear.
  const styles: string[] = [];
  return lines.map((line, at) => {
    if (isAdornment(at) && (line.trimEnd().length >= 3 || isTitle(at - 1))) return '';
    const text = line
      .replace(/`([^`<>]{1,300}?) ?<([^`<>\s]{1,300})>`__?/g, '[$1]($2)')
      .replace(
        /:doc:`(?:([^`<>]{1,300}?) ?<)?([^`<>\s]{1,300})>?`/g,
        (_, label: string | undefined, page: string) => `[${label ?? page}](${page}.rst)`,
      );
    if (!isTitle(at)) return text.replace(FIELD, '$1: ').replace(/^( {0,3})(?=#|```|~~~)/, '$1\\');
    const style = `${isAdornment(at - 1) && !isTitle(at - 2)}${lines[at + 1]?.[0]}`;
    if (!styles.includes(style)) styles.push(style);
    return `${'#'.repeat(Math.min(styles.indexOf(style) + 1, 6))} ${text.trim()}`;
  });
}

/** Opens or closes a block whose content is not markup: a listing, a literal, a passthrough or a comment. */
const VERBATIM = /^(-{4,}|\.{4,}|\+{4,}|\/{4,}|```)/;
/** Opens or closes a block of markup. */
export const ASCIIDOC_DELIMITER = /^(--|={4,}|\*{4,}|_{4,}|\|={3,})$/;

function fromAsciiDoc(lines: readonly string[]): string[] {
  let closing: string | undefined;
  const converted = lines.map((written) => {
    const line = written.trimEnd();
    if (closing !== undefined) {
      const isComment = closing.startsWith('/');
      if (line === closing) closing = undefined;
      return isComment ? '' : closing === undefined ? '~~~~~~~~' : written;
    }
    const opening = VERBATIM.exec(line)?.[0];
    if (opening === line || opening === '```') {
      closing = opening;
      return opening.startsWith('/') ? '' : '~~~~~~~~';
    }
    if (line.startsWith('//') || /^(---|\+\+\+)$/.test(line) || ASCIIDOC_DELIMITER.test(line)) return '';
    return line
      .replace(/^={1,6}(?= )/, (marks) => '#'.repeat(marks.length))
      .replace(FIELD, '$1: ')
      .replace(/^([*_]{0,2}[A-Za-z][A-Za-z -]{0,40}[*_]{0,2}):: +/, '$1: ')
      .replace(/\b(?:link|xref):([^\s[\]]{1,300})\[([^[\]]{0,300})\]/g, '[$2]($1)')
      .replace(/<<([^\s<>,]{1,300}\.adoc)[^\s<>,]{0,100}(?:, ?([^<>]{0,300}))?>>/g, '[$2]($1)');
  });
  // A table may give each cell a line of its own. A label and its value are put on one.
  const isCell = (at: number): boolean => /^\|[^|]*$/.test(converted[at] ?? '');
  for (let at = 0; at < converted.length; at++) {
    if (isCell(at) && isCell(at + 1)) converted.splice(at, 2, `${converted[at]} ${converted[at + 1]}`, '');
  }
  return converted;
}
