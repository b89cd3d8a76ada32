import type { Kind } from '../../model/kinds.js';
import { LINK_TYPES, type LinkType } from '../../model/link.js';

/** What another tool's name for a link means, read as "this item, role, that item". */
export interface Role {
  readonly type: LinkType;
  /** The link runs from that item to this one, as with "is verified by". */
  readonly reversed: boolean;
}

/** The first that fits counts. The third entry says that the active form runs against the link. */
const VERBS: readonly (readonly [RegExp, LinkType, boolean?])[] = [
  [/\b(verif|validat|test(s|ed)\b)/, 'verifies'],
  [/\b(implement|reali[sz]|satisf|fulfil)/, 'implements'],
  [/\b(parent of|has child|decomposes (in)?to|derives? (in)?to)\b/, 'refines', true],
  [/\b(refine|derive|has parent|child of|parent$)/, 'refines'],
  [/\bblock(s|ed)\b/, 'depends_on', true],
  [/\bdepend/, 'depends_on'],
  [/\b(relate|refer|cross ?ref|duplicate)/, 'mentions'],
];

/** Undefined for a name that says nothing that trk knows. */
export function roleNamed(name: string): Role | undefined {
  if (Object.hasOwn(LINK_TYPES, name)) return { type: name as LinkType, reversed: false };
  const words = name
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .replace(/[^\p{L}]+/gu, ' ')
    .trim()
    .toLowerCase();
  const [, type, against = false] = VERBS.find(([verb]) => verb.test(words)) ?? [];
  return type && { type, reversed: against !== / by$/.test(words) };
}

/** Other tools have one word for what trk tells apart by the kind at a link's start. */
export function typeFrom(kind: Kind, type: LinkType): LinkType {
  if (kind === 'requirement' && type === 'implements') return 'refines';
  return kind === 'ticket' && type === 'refines' ? 'part_of' : type;
}
