// Puts users' text into a planning file so that it cannot add items to the file, or hide those that follow.
import { parseMarkdown, type Markdown } from '../../../readers/text/markdown.js';
import { Unreadable } from '../../../readers/text/unreadable.js';
import { yamlText } from '../exports/yaml.js';
import { titleLine } from '../state.js';

export function documentOf(frontMatter: object, blocks: readonly string[]): string {
  return `${[`---\n${yamlText(frontMatter, 2)}---`, ...blocks.filter(Boolean)].join('\n\n')}\n`;
}

/** A title as one line of Markdown that reads just as it was written. */
export function inline(title: string): string {
  return titleLine(title)
    .replace(/[\\`*_[\]#{~]|&(?=[\w#]+;)/g, '\\$&')
    .replaceAll('<', '&lt;');
}

/** A text with none of its headings above level `top`. One that would hide an item is fenced off. */
export function nested(written: string | undefined, top: number): string {
  const text = (written ?? '')
    .replace(/\r\n?/g, '\n')
    .replaceAll('\0', '\uFFFD')
    .replace(/^\s*\n/, '')
    .trimEnd();
  const markdown = between(text);
  const sections = markdown?.sections ?? [];
  const hidesItsHeading = /^.*<!--\s*trk: ?ignore/i.test(text);
  if (!markdown || hidesItsHeading || sections.at(-1)?.line !== markdown.lines.length) {
    const longest = (text.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
    const fence = '`'.repeat(longest + 1);
    return `${fence}\n${text}\n${fence}`;
  }

  const lines = [...markdown.lines];
  const own = sections.slice(1, -1);
  const shift = own.reduce((most, { level }) => Math.max(most, top - level), 0);
  for (const { line, bodyLine, level } of shift > 0 ? own.reverse() : []) {
    const isUnderlined = bodyLine - line > 1;
    const words = isUnderlined
      ? ` ${lines.slice(line - 1, bodyLine - 2).join(' ')}`
      : (lines[line - 1] ?? '').replace(/^ *#+/, '');
    lines.splice(line - 1, bodyLine - line, '#'.repeat(Math.min(level + shift, 6)) + words);
  }
  return lines.slice(2, -2).join('\n');
}

/** The text as a sync would read it between two headings. */
function between(text: string): Markdown | undefined {
  try {
    return parseMarkdown(`# before\n\n${text}\n\n# after`);
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}
