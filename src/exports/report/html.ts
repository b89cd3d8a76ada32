import { markupText } from '../text.js';

/** Text that is already HTML. Only `markup` makes it, so all other text is escaped on its way into a page. */
export interface Html {
  readonly markup: string;
}

type Part = Html | string | number | null | undefined | false | readonly Part[];

export function markup(literals: TemplateStringsArray, ...parts: Part[]): Html {
  return { markup: literals.map((literal, at) => literal + markupOf(parts[at])).join('') };
}

function markupOf(part: Part): string {
  if (part === null || part === undefined || part === false) return '';
  if (typeof part !== 'object') return markupText(String(part));
  return 'markup' in part ? part.markup : part.map(markupOf).join('');
}
