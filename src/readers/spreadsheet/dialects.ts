import type { Kind } from '../../model/kinds.js';
import { foldStatus, PHASES, type Phase } from '../../model/phases.js';
import { parseFlag } from '../text/scalars.js';
import { foldHeader, HEADER_SEARCH, jiraLinkTarget, type Mapping, type Target } from './headers.js';
import {
  JIRA_EPIC,
  JIRA_HEADERS,
  JIRA_INWARD,
  JIRA_OUTWARD,
  JIRA_PHASES,
  withEnglishMonth,
} from './jira-languages.js';
import { isProse, kindOfType } from './kinds.js';
import { textOf, type Row } from './sheet.js';

/** The text of one row under a target. */
type Cells = (target: Target) => string;

/** How one tool's export differs from a sheet that someone typed. */
export interface Dialect {
  /** Whether a row, of folded cells, is this tool's header. */
  fits(headers: readonly string[]): boolean;
  targetOf(header: string): Target | undefined;
  /** The kind of the rows, unless they or the user name another. */
  readonly kind?: Kind;
  kindOf?(cells: Cells): Kind | undefined;
  /** Whether a row is a heading or prose, and so no item. */
  isProse?(cells: Cells): boolean;
  /** A cell as trk would have it written. */
  readonly reword?: (target: Target, text: string) => string;
  /** What the tool's own word for a status or a resolution means. */
  phaseOf?(status: string): Phase | undefined;
  /** A parent may be given by a number that only its own row ties to its key. */
  readonly numbersParents?: boolean;
}

function targets(table: Readonly<Record<Target, string>>): (header: string) => Target | undefined {
  const byHeader = new Map(
    Object.entries(table).flatMap(([target, names]) =>
      names.split(',').map((name) => [foldHeader(name), target]),
    ),
  );
  return (header) => byHeader.get(foldHeader(header));
}

const isFalse = (text: string): boolean => {
  const flag = parseFlag(text);
  return 'value' in flag && !flag.value;
};

const doors: Dialect = {
  fits: (headers) =>
    ['objectidentifier', 'objectheading', 'objecttext'].some((name) => headers.includes(name)),
  targetOf: targets({
    id: 'object identifier, id, absolute number',
    title: 'object heading',
    'field:type': 'object type, ie object type',
    refines: 'out-links',
  }),
  kind: 'requirement',
  isProse: (cells) =>
    cells('field:type') ? isProse(cells('field:type')) : cells('title') !== '' && cells('body') === '',
};

const polarion: Dialect = {
  fits: (headers) =>
    headers.includes('linkedworkitems') || (headers.includes('outlinenumber') && headers.includes('type')),
  targetOf: targets({ roles: 'linked work items' }),
  kindOf: (cells) => kindOfType(cells('field:type')),
  isProse: (cells) => isProse(cells('field:type')),
};

const doorstop: Dialect = {
  fits: (headers) => ['uid', 'level', 'text'].every((name) => headers.includes(name)),
  targetOf: targets({
    id: 'uid',
    title: 'header',
    refines: 'links',
    status: 'active',
    'field:ref': 'ref',
    'field:references': 'references',
  }),
  kind: 'requirement',
  isProse: (cells) => isFalse(cells('field:normative')),
  reword(target, text) {
    // A link is the parent's UID, and after a colon its fingerprint.
    if (target === 'refines') return text.replace(/:\S*/g, '');
    return target === 'status' && 'value' in parseFlag(text) ? (isFalse(text) ? 'inactive' : '') : text;
  },
};

const jiraTarget = targets(JIRA_HEADERS);
const JIRA_PHASE_OF = new Map(
  PHASES.flatMap((phase) =>
    JIRA_PHASES[phase].split(',').map((status) => [foldStatus(status), phase] as const),
  ),
);

const translatedJira: Dialect = {
  fits: (headers) => headers.some((header) => jiraTarget(header) === 'id'),
  targetOf(header) {
    const [, words = '', inner = ''] = /^([^()]{1,100}) ?\((.{1,100})\)$/.exec(header) ?? [];
    const way = JIRA_OUTWARD.test(words) ? 'out' : JIRA_INWARD.test(words) ? 'in' : undefined;
    // Other brackets hold the name of a custom field.
    return way
      ? jiraLinkTarget(way, foldHeader(inner))
      : (jiraTarget(header) ?? (jiraTarget(inner) === 'parent' ? 'parent' : undefined));
  },
  kind: 'ticket',
  kindOf: (cells) => (JIRA_EPIC.test(cells('field:type')) ? 'epic' : undefined),
  reword: (target, text) => (target.startsWith('date:') ? withEnglishMonth(text) : text),
  phaseOf: (status) => JIRA_PHASE_OF.get(foldStatus(status)),
  numbersParents: true,
};

const DIALECTS = [doors, polarion, doorstop, translatedJira];

/** The tool that wrote some rows, if their header tells, and the user's mapping filled in with that tool's columns. */
export function dialectOf(rows: readonly Row[], given: Mapping): { dialect?: Dialect; mapping: Mapping } {
  for (const { cells } of rows.slice(0, HEADER_SEARCH)) {
    const headers = cells.map(textOf);
    const folded = headers.map(foldHeader);
    const dialect = DIALECTS.find((each) => each.fits(folded));
    if (!dialect) continue;
    const taken = new Set(given.values());
    const mapping = new Map(given);
    // An item has one id, title and status. DOORS's absolute number is the id only where there is no other.
    const isLastResort = (header: string): number => Number(foldHeader(header) === 'absolutenumber');
    for (const header of headers.toSorted((a, b) => isLastResort(a) - isLastResort(b))) {
      const target = given.has(foldHeader(header)) ? undefined : dialect.targetOf(header);
      if (target === undefined || (taken.has(target) && ['id', 'title', 'status'].includes(target))) continue;
      mapping.set(foldHeader(header), target);
      taken.add(target);
    }
    return { dialect, mapping };
  }
  return { mapping: given };
}
