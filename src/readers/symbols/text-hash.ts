// The hash of some source text, apart from its white space and comments. Every source file needs one, so this goes
// by a language's comment marks and does not parse. Text that it is unsure of counts, which at worst makes a pass stale.
import { hash } from 'node:crypto';

const DOUBLE = String.raw`"(?:\\[^]|[^"\\\n])*"`;
const SINGLE = String.raw`'(?:\\[^]|[^'\\\n])*'`;
const CHARACTER = String.raw`'(?:\\.[^'\n]{0,8}|[^'\\\n])'`;
const TRIPLE = String.raw`"""[^]*?"""|'''[^]*?'''`;
const BACKTICK = String.raw`\x60(?:\\[^]|[^\x60\\])*\x60`;
// Marks that follow these characters are more likely part of an address, a regular expression or a variable.
const SLASHES = String.raw`(?<![\\:[])//.*|(?<![^\s(,;{})])/\*[^]*?\*/`;
const HASH = String.raw`(?<!\S)#(?![{[]).*`;
const DASHES = String.raw`(?<!\S)--(?=\s).*`;

/** Matches what is left out. A string is matched too, as the first group, so that it can be put back whole. */
function lexer(strings: readonly string[], comments: readonly string[]): RegExp {
  return new RegExp(`(${strings.join('|')})|${[...comments, String.raw`\s+`].join('|')}`, 'g');
}

const FAMILIES: readonly (readonly [RegExp, RegExp])[] = [
  [
    /\.([cm]?[jt]sx?|vue|svelte|astro|dart|groovy|sol)$/i,
    lexer([TRIPLE, DOUBLE, SINGLE, BACKTICK], [SLASHES]),
  ],
  [/\.go$/i, lexer([DOUBLE, CHARACTER, String.raw`\x60[^\x60]*\x60`], [SLASHES])],
  [/\.rs$/i, lexer([String.raw`r#+"[^]*?"#+`, String.raw`"(?:\\[^]|[^"\\])*"`, CHARACTER], [SLASHES])],
  [
    /\.(c|cc|cpp|cxx|cu|h|hh|hpp|cs|fs|zig|swift|m|mm|java|kts?|scala)$/i,
    lexer([TRIPLE, DOUBLE, CHARACTER], [SLASHES]),
  ],
  [/\.php$/i, lexer([DOUBLE, SINGLE], [SLASHES, HASH])],
  [/\.(rb|pl|pm|r|jl|exs?|sh|bash|zsh|ps1|tf)$/i, lexer([TRIPLE, DOUBLE, SINGLE], [HASH])],
  [/\.(sql|lua|hs|elm)$/i, lexer([DOUBLE, SINGLE], [DASHES])],
  [/\.feature$/i, lexer([TRIPLE, DOUBLE], [String.raw`(?<=(?:^|\n)[ \t]*)[#@].*`])],
];
const ANY_LANGUAGE = lexer([DOUBLE], []);

const PYTHON_TOKEN = new RegExp(
  String.raw`${TRIPLE}|${DOUBLE}|${SINGLE}|#.*|\\\n|\n[ \t]*|[()[\]{}]|[^\s"'#()[\]{}\\]+|\S`,
  'g',
);

/** Indentation is kept as a depth, since it has a meaning. A docstring is a comment. */
function pythonTokens(text: string): string {
  const indents: number[] = [];
  let [kept, brackets] = ['', 0];
  let indent: number | undefined = /^[ \t]*/.exec(text)?.[0].length;
  for (const token of text.match(PYTHON_TOKEN) ?? []) {
    if (token.startsWith('\n')) indent = brackets === 0 ? token.length - 1 : undefined;
    if (/^(\n|#|\\\n)/.test(token) || (indent !== undefined && /^("""|''')/.test(token))) continue;
    if (indent !== undefined) {
      while ((indents.at(-1) ?? -1) >= indent) indents.pop();
      kept += `\n${indents.push(indent)} `;
      indent = undefined;
    }
    if ('([{'.includes(token)) brackets++;
    else if (')]}'.includes(token)) brackets = Math.max(brackets - 1, 0);
    kept += token;
  }
  return kept;
}

export function textHash(path: string, text: string): string {
  const kept = /\.pyi?$/i.test(path)
    ? pythonTokens(text)
    : text.replace(FAMILIES.find(([name]) => name.test(path))?.[1] ?? ANY_LANGUAGE, '$1');
  return hash('sha256', kept, 'base64url').slice(0, 11);
}
