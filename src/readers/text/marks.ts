import type { Claim } from '../../model/fields.js';
import { kindSpelled, plainReference } from '../../model/references.js';

/** What stands between `[[` and `]]`. */
export type Mark = { readonly written: string; readonly line: number; readonly column: number } & (
  | { readonly type: 'reference'; readonly reference: string }
  | { readonly type: 'provides'; readonly capability: string }
  | { readonly type: 'claim'; readonly claim: Claim }
  /** One of ours, written wrongly. */
  | { readonly type: 'malformed'; readonly expected: string }
  /** It has the shape of a reference but no kind of ours: a typo, or another language's syntax. */
  | { readonly type: 'foreign'; readonly prefix: string }
);

const MARK = /\[\[ ?([A-Za-z][\w-]{0,30}):((?:[^[\]\n]|\[[^[\]\n]{0,100}\]){0,600}?)\]\]/g;

export function marksIn(text: string, line: number): Mark[] {
  if (!text.includes('[[')) return [];
  return [...text.matchAll(MARK)].map(({ 0: written, 1: prefix = '', 2: rest = '', index: column }): Mark => {
    const at = { written, line, column };
    if (prefix.toLowerCase() === 'claim') {
      const equals = rest.indexOf('=');
      const claim = {
        subject: rest.slice(0, Math.max(equals, 0)).trim(),
        value: rest.slice(equals + 1).trim(),
      };
      const isWhole = claim.subject !== '' && claim.value !== '';
      return isWhole
        ? { ...at, type: 'claim', claim }
        : { ...at, type: 'malformed', expected: '[[claim:subject=value]]' };
    }
    // `[[kind:name|label]]`, as wikis write it.
    const name = rest.replace(/\\?\|.*/, '').trim();
    if (prefix.toLowerCase() === 'provides') {
      if (!/^[^/]+\/./.test(name))
        return { ...at, type: 'malformed', expected: '[[provides:category/name]]' };
      return { ...at, type: 'provides', capability: `capability:${name}` };
    }
    if (!kindSpelled(prefix) || name.startsWith(':')) return { ...at, type: 'foreign', prefix };
    if (name === '') return { ...at, type: 'malformed', expected: `[[${prefix}:name]]` };
    return { ...at, type: 'reference', reference: plainReference(`${prefix}:${name}`) };
  });
}
