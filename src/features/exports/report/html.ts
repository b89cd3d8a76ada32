import type { Steps } from '../../../model/scheduler.js';
import { markupText } from '../text.js';

/** A part of a page. Only the literals of `markup` are HTML, so all other text is escaped on its way in. */
export interface Html {
  readonly literals: readonly string[];
  readonly parts: readonly Part[];
}

type Part = Html | string | number | null | undefined | false | Iterable<Part>;

export function markup(literals: TemplateStringsArray, ...parts: Part[]): Html {
  return { literals, parts };
}

/** Like `map`, for a long list: a member is shown only when `rendering` comes to it. */
export function each<T>(members: readonly T[], show: (member: T) => Part): Iterable<Part> {
  return {
    *[Symbol.iterator]() {
      for (const member of members) yield show(member);
    },
  };
}

/** A part that is made in a step of its own. */
export function later(make: () => Part): Iterable<Part> {
  return each([make], (made) => made());
}

export function* renderSteps(part: Part): Steps<string> {
  if (part === null || part === undefined || part === false) return '';
  if (typeof part !== 'object') return markupText(String(part));
  let text = '';
  if ('literals' in part) {
    for (const [at, literal] of part.literals.entries())
      text += literal + (yield* renderSteps(part.parts[at]));
  } else {
    for (const member of part) {
      text += yield* renderSteps(member);
      yield;
    }
  }
  return text;
}
