import type { Records } from '../model/delta.js';
import type { FileReport } from '../model/file-report.js';
import type { Item } from '../model/item.js';
import { legacySemantics } from '../model/legacy-semantics.js';
import type { Link } from '../model/link.js';
import type { Placement } from '../model/placement.js';
import type { Run } from '../model/run.js';
import { compactSemantics, PLAIN, type Semantics } from '../model/semantics.js';

/** The `until` of a row that still holds. */
export const FOREVER = 2147483647;

export type Cell = string | number | boolean | null;

/** How one of the things that a graph holds is stored. Every such table also has project_id, since and until. */
export interface TableMapping<T, Row = never> {
  readonly name: string;
  /** The columns that tell one record from another. They come first in `cells`. */
  readonly identity: readonly string[];
  readonly otherColumns: readonly string[];
  cells(record: T, bodies: ReadonlyMap<string, string>): Cell[];
  /** The select list from which `record` reads. */
  readonly select: string;
  record(row: Row, share: Share): T;
}

/** Gives the one copy of a text that many rows repeat. */
export type Share = <Text extends string | null>(text: Text) => Text;

const NO_FIELDS = Object.freeze({});

let lastTime = { milliseconds: NaN, text: '' };

/** The rows of one commit mostly share their times. */
function time(milliseconds: number): string {
  if (milliseconds !== lastTime.milliseconds)
    lastTime = { milliseconds, text: new Date(milliseconds).toISOString() };
  return lastTime.text;
}

const milliseconds = (column: string): string => `(extract(epoch FROM ${column}) * 1000)::float8`;

export type ItemRow = Omit<Item, 'source' | 'semantics'> & {
  path: string | null;
  line: number | null;
  semantics: Semantics | null;
};

export const ITEMS: TableMapping<Item, ItemRow> = {
  name: 'item',
  identity: ['key'],
  otherColumns:
    `id kind title status phase fields semantics body body_digest wording_digest version path line wanted_key implied basis
    conformance created_at updated_at`.split(/\s+/),
  cells: (item, bodies) => [
    item.key,
    item.id,
    item.kind,
    item.title,
    item.status,
    item.phase,
    JSON.stringify(item.fields),
    item.semantics === PLAIN ? '{}' : JSON.stringify(item.semantics),
    bodies.get(item.bodyDigest ?? '') ?? null,
    item.bodyDigest,
    item.wordingDigest,
    item.version,
    item.source?.path ?? null,
    item.source?.line ?? null,
    item.wantedKey,
    item.implied,
    item.basis ?? null,
    item.conformance ? JSON.stringify(item.conformance) : null,
    time(item.createdAt),
    time(item.updatedAt),
  ],
  select: `key, id, kind, title, status, phase, fields, semantics, body_digest AS "bodyDigest",
    wording_digest AS "wordingDigest", version, path, line,
    wanted_key AS "wantedKey", implied, basis, conformance,
    ${milliseconds('created_at')} AS "createdAt", ${milliseconds('updated_at')} AS "updatedAt"`,
  record: (row, share) => ({
    id: row.id,
    key: share(row.key),
    kind: share(row.kind),
    title: row.title,
    status: share(row.status),
    phase: share(row.phase),
    fields: Object.keys(row.fields).length === 0 ? NO_FIELDS : row.fields,
    semantics: row.semantics
      ? compactSemantics(row.semantics)
      : legacySemantics(row.kind, row.path, row.fields),
    bodyDigest: row.bodyDigest,
    wordingDigest: row.wordingDigest === row.bodyDigest ? row.bodyDigest : row.wordingDigest,
    version: row.version,
    source: row.path === null ? null : { path: share(row.path), line: row.line ?? 1 },
    wantedKey: row.wantedKey,
    implied: row.implied,
    basis: row.basis,
    conformance: row.conformance,
    createdAt: row.createdAt,
    updatedAt: row.updatedAt,
  }),
};

const LINKS: TableMapping<Link, Link> = {
  name: 'link',
  identity: ['from_key', 'type', 'to_key'],
  otherColumns: ['origins', 'basis'],
  cells: ({ from, type, to, origins, basis }) => [
    from,
    type,
    to,
    JSON.stringify(origins),
    basis && JSON.stringify(basis),
  ],
  select: 'type, from_key AS "from", to_key AS "to", origins, basis',
  record({ type, from, to, origins, basis }, share) {
    for (const origin of origins)
      if (origin.path !== undefined) Object.assign(origin, { path: share(origin.path) });
    return { type: share(type), from: share(from), to: share(to), origins, basis };
  },
};

const RUNS: TableMapping<Run, Run> = {
  name: 'run',
  identity: ['id'],
  otherColumns: ['subject', 'at', 'passed', 'metrics', 'definition', 'failures', 'cases', 'path'],
  cells: (run) => [
    run.id,
    run.subject,
    time(run.at),
    run.passed,
    JSON.stringify(run.metrics),
    run.definition,
    JSON.stringify(run.failures),
    run.cases ? JSON.stringify(run.cases) : null,
    run.path,
  ],
  select: `id, subject, ${milliseconds('at')} AS at, passed, metrics, definition, failures, cases, path`,
  record: ({ id, subject, at, passed, metrics, definition, failures, cases, path }) => ({
    id,
    subject,
    at,
    passed,
    metrics,
    definition,
    failures,
    cases: cases ?? undefined,
    path,
  }),
};

const PLACEMENTS: TableMapping<Placement, Placement> = {
  name: 'placement',
  identity: ['id'],
  otherColumns: 'collection item x y width height z_index display created_at updated_at'.split(' '),
  cells: (each) => [
    each.id,
    each.collection,
    each.item,
    each.x,
    each.y,
    each.width,
    each.height,
    each.zIndex,
    JSON.stringify(each.display),
    time(each.createdAt),
    time(each.updatedAt),
  ],
  select: `id, collection, item, x, y, width, height, z_index AS "zIndex", display,
    ${milliseconds('created_at')} AS "createdAt", ${milliseconds('updated_at')} AS "updatedAt"`,
  record: ({ id, collection, item, x, y, width, height, zIndex, display, createdAt, updatedAt }) => ({
    id,
    collection,
    item,
    x,
    y,
    width,
    height,
    zIndex,
    display,
    createdAt,
    updatedAt,
  }),
};

const FILE_REPORTS: TableMapping<FileReport, FileReport> = {
  name: 'file_report',
  identity: ['path'],
  otherColumns: ['findings', 'confirmations', 'renames', 'history'],
  cells: ({ path, findings, confirmations, renames, history }) => [
    path,
    ...[findings, confirmations, renames].map((list) => JSON.stringify(list)),
    history ? JSON.stringify(history) : null,
  ],
  select: 'path, findings, confirmations, renames, history',
  record: ({ path, findings, confirmations, renames, history }) => ({
    path,
    findings,
    confirmations,
    renames,
    ...(history && { history }),
  }),
};

export const TABLES: { readonly [Name in keyof Records]: TableMapping<Records[Name]> } = {
  items: ITEMS,
  links: LINKS,
  runs: RUNS,
  placements: PLACEMENTS,
  fileReports: FILE_REPORTS,
};

export const RECORD_NAMES = Object.keys(TABLES) as (keyof Records)[];
