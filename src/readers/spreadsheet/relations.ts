import type { Kind } from '../../model/kinds.js';
import { LINK_TYPES, type LinkType } from '../../model/link.js';

/** What a column of references says about the item of its row. */
export interface Relation {
  readonly type: LinkType;
  readonly incoming?: true;
  /** The kind of the other end, unless a reference gives one. */
  readonly kind?: Kind;
  /** Its references are most likely other rows of the same sheet. */
  readonly peers?: true;
  /** It names a container, which has no row of its own and is made if it is missing. */
  readonly container?: true;
}

type ByKind = (rowKind: Kind) => Relation;

const fixed =
  (relation: Relation): ByKind =>
  () =>
    relation;

const cites = (rowKind: Kind, kind: Kind): Relation => {
  if (rowKind === 'test' || rowKind === 'evidence') return { type: 'verifies', kind };
  return { type: rowKind === 'use_case' ? 'requires' : 'implements', kind };
};

/** By the name that `--map` knows each by. Every link type is one too, read as "the row's item, type, reference". */
export const RELATIONS = new Map<string, ByKind>(
  Object.entries<ByKind>({
    ...Object.fromEntries((Object.keys(LINK_TYPES) as LinkType[]).map((type) => [type, fixed({ type })])),
    refines: fixed({ type: 'refines', peers: true }),
    depends_on: fixed({ type: 'depends_on', peers: true }),
    mentions: fixed({ type: 'mentions', peers: true }),
    blocks: fixed({ type: 'depends_on', incoming: true, peers: true }),
    mentioned_by: fixed({ type: 'mentions', incoming: true, peers: true }),
    implemented_by: fixed({ type: 'implements', incoming: true, kind: 'ticket' }),
    parent: (kind) => ({ type: kind === 'requirement' ? 'refines' : 'part_of', peers: true }),
    requirements: (kind) => (kind === 'requirement' ? { type: 'refines', kind } : cites(kind, 'requirement')),
    tickets: (kind) => {
      if (kind === 'code' || kind === 'test') return cites(kind, 'ticket');
      if (kind === 'milestone') return { type: 'includes', kind: 'ticket' };
      return { type: kind === 'epic' ? 'part_of' : 'implements', incoming: true, kind: 'ticket' };
    },
    spec: (kind) =>
      kind === 'requirement' ? { type: 'part_of', kind: 'spec', container: true } : cites(kind, 'spec'),
    milestone: fixed({ type: 'includes', incoming: true, kind: 'milestone', container: true }),
    code: fixed({ type: 'implements', incoming: true, kind: 'code' }),
    tests: fixed({ type: 'verifies', incoming: true, kind: 'test' }),
  }),
);
