import type { Source } from '../../model/item.js';
import { maskInline } from './inline.js';
import type { Markdown, Span } from './markdown.js';

/** Whether a line has scaffold text that its author is still to replace. */
export function hasPlaceholder(text: string): boolean {
  return /TODO:|\{\{/.test(text) && /\bTODO:|\{\{[^{}]*\}\}/.test(maskInline(text).text);
}

/** The first placeholder of a file, as a list of one. Those within `except` do not count. */
export function firstPlaceholder(
  path: string,
  { prose }: Markdown,
  except: readonly Span[] = [],
): Source[] | undefined {
  const at = prose.findIndex(
    (text, index) =>
      hasPlaceholder(text) && !except.some(({ line, end }) => index + 1 >= line && index < end),
  );
  return at < 0 ? undefined : [{ path, line: at + 1 }];
}
