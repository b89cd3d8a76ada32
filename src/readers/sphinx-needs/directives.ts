// The directives of reStructuredText and of MyST, which need no knowledge of Sphinx-Needs.

export interface Directive {
  readonly name: string;
  readonly argument: string;
  readonly line: number;
  readonly options: ReadonlyMap<string, string>;
  readonly body: string;
}

/** Their contents are examples or data. */
const LITERAL =
  /^(code|code-block|code-tab|code-cell|sourcecode|parsed-literal|raw|math|uml|needuml|needarch|mermaid|graphviz|literalinclude|csv-table|doctest|testcode|list2need)$/;
const RST = /^(\s*(?:[-*+] +)*)\.\. +([\w:.+-]+?) ?::(?: +(.*))?$/;
const OPTION = /^\s*:([^\s:][^:]*):(?:\s+(.*))?$/;
const FENCE = /^\s*(`{3,}|~{3,}|:{3,})\s*(?:\{([\w:.+-]+)\})?(.*)$/;

const indentOf = (line: string): number => line.search(/\S/);

function expanded(lines: readonly string[]): string[] {
  return lines.map((line) =>
    line
      .replaceAll('\u00a0', ' ')
      .replace(/^[ \t]+/, (indent) => indent.replaceAll('\t', '        '))
      .trimEnd(),
  );
}

/** Nested ones too. Those in comments and in literal blocks are examples, and are left out. */
export function directivesInRst(written: readonly string[]): Directive[] {
  const lines = expanded(written);
  const endOf = (start: number, indent: number): number => {
    let end = start + 1;
    while (end < lines.length && (lines[end] === '' || indentOf(lines[end] as string) > indent)) end++;
    return end;
  };
  const directives: Directive[] = [];
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] as string;
    const [, lead = '', name, argument = ''] = (line.includes('::') && RST.exec(line)) || [];
    if (name !== undefined) {
      const end = endOf(at, lead.length);
      directives.push(directiveOf(name, argument, at + 1, lines.slice(at + 1, end), true));
      if (LITERAL.test(name)) at = end - 1;
    } else if (
      line.endsWith('::') ||
      /^\s*\.\. (?![_[|])/.test(line) ||
      (line.trim() === '..' && lines[at + 1])
    ) {
      at = endOf(at, indentOf(line)) - 1;
    }
  }
  return directives;
}

export function directivesInMyst(written: readonly string[]): Directive[] {
  const lines = expanded(written);
  const directives: Directive[] = [];
  const closings = new Set<number>();
  for (let at = 0; at < lines.length; at++) {
    const line = lines[at] as string;
    if (line.trimStart().startsWith('<!--'))
      while (at < lines.length - 1 && !lines[at]?.includes('-->')) at++;
    const [, fence, name, argument = ''] = (!closings.has(at) && FENCE.exec(line)) || [];
    if (fence === undefined || (fence.startsWith('`') && !name && argument.includes('`'))) continue;
    const closing = new RegExp(String.raw`^\s*${fence}${fence.charAt(0)}*$`);
    let end = at + 1;
    while (end < lines.length && !closing.test(lines[end] as string)) end++;
    const inner = lines.slice(at + 1, end);
    closings.add(end);
    if (name === 'eval-rst') {
      for (const each of directivesInRst(inner)) directives.push({ ...each, line: each.line + at + 1 });
    } else if (name) {
      directives.push(directiveOf(name, argument, at + 1, withColonOptions(inner), false));
    }
    if (name ? name === 'eval-rst' || LITERAL.test(name) : !fence.startsWith(':')) at = end;
  }
  return directives;
}

/** MyST also takes options as YAML between two rules. */
function withColonOptions(lines: readonly string[]): readonly string[] {
  const end =
    lines[0]?.trim() === '---' ? lines.findIndex((line, at) => at > 0 && line.trim() === '---') : -1;
  if (end < 0) return lines;
  const options = lines
    .slice(1, end)
    .map((line) => (/^\w/.test(line) ? `:${line.replace(/: +["'](.*)["']$/, ': $1')}` : line));
  return [...options, '', ...lines.slice(end + 1)];
}

function directiveOf(
  name: string,
  first: string,
  line: number,
  lines: readonly string[],
  titleWraps: boolean,
): Directive {
  const options = new Map<string, string>();
  let [argument, at] = [first.trim(), 0];
  let last: { readonly name: string; readonly indent: number } | undefined;
  for (; at < lines.length && lines[at] !== ''; at++) {
    const text = lines[at] as string;
    const [, option, value = ''] = OPTION.exec(text) ?? [];
    if (last && indentOf(text) > last.indent) {
      options.set(last.name, `${options.get(last.name)} ${text.trim()}`.trim());
    } else if (option !== undefined) {
      last = { name: option, indent: indentOf(text) };
      options.set(option, value);
    } else if (titleWraps && !last) {
      argument = `${argument}\n${text.trim()}`.trim();
    } else {
      break;
    }
  }
  const body = lines.slice(at);
  const indent = body.reduce(
    (least, text) => (text === '' ? least : Math.min(least, indentOf(text))),
    Infinity,
  );
  return {
    name,
    argument,
    line,
    options,
    body: body
      .map((text) => text.slice(indent))
      .join('\n')
      .trim(),
  };
}
