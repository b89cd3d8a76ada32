import { slug } from 'github-slugger';
import type { ImportRow, LinkList } from '../../core/editing/import.js';
import { fieldProblems } from '../../model/fields.js';
import type { Check, Finding } from '../../model/finding.js';
import type { Source } from '../../model/item.js';
import type { Json } from '../../model/json.js';
import { kindOf, nameOf, prefixOf } from '../../model/keys.js';
import type { Kind } from '../../model/kinds.js';
import { counted, groupBy, listed, unique } from '../../model/lists.js';
import { foldStatus, knownPhase, type Phase } from '../../model/phases.js';
import { plainReference } from '../../model/references.js';
import type { Dialect } from './dialects.js';
import { foldHeader, type Column } from './headers.js';
import { kindTyped, kindWritten } from './kinds.js';
import { linkListOf, referencesIn } from './links.js';
import { RELATIONS } from './relations.js';
import { linkListsOfRoles, rolesIn } from './role-links.js';
import { sheetFinding, textOf, type Row, type Sheet } from './sheet.js';
import {
  dateReader,
  narrowed,
  numberReader,
  orderShownBy,
  type DateOrder,
  type ValueReader,
} from './values.js';

export interface RowOptions {
  readonly dates?: DateOrder;
  /** The team's own statuses, folded. */
  readonly statuses?: Readonly<Record<string, Phase>>;
}

export interface Skipped {
  readonly source: Source;
  readonly reason: string;
}

/** The rows below a header. */
export interface HeadedSheet {
  readonly sheet: Sheet;
  readonly width: number;
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
  /** The kind of a row that names none. */
  readonly kind: Kind | undefined;
  readonly dialect: Dialect | undefined;
}

/** Turns the rows of one table into items. What it cannot take, it names. */
export class RowReader {
  readonly findings: Finding[] = [];
  readonly skipped: Skipped[] = [];
  readonly #columns: Map<string, Column[]>;
  readonly #readers = new Map<string, ValueReader>();
  readonly #peers = new Map<string, string>();
  /** The ids of the rows that are headings or prose. */
  readonly #prose = new Set<string>();
  readonly #unknownRoles = new Set<string>();
  readonly #unknownStatuses = new Set<string>();

  constructor(
    private readonly table: HeadedSheet,
    private readonly options: RowOptions,
  ) {
    this.#columns = groupBy(table.columns, ({ target }) => target);
    this.#chooseReaders();
  }

  read(): ImportRow[] {
    const keyed = this.#itemRows().flatMap((row) => {
      const named = this.#keyOf(row);
      if ('key' in named) return { row, key: named.key };
      this.skipped.push({ source: this.#sourceOf(row), reason: named.reason });
      return [];
    });
    // Jira names a parent by its number, which only the parent's own row ties to its key.
    for (const { row, key } of keyed) this.#peers.set(this.#text(row, 'field:issue_id'), key);
    for (const { key } of keyed.toReversed()) this.#peers.set(nameOf(key), key);
    return keyed.map(({ row, key }) => {
      const kind = prefixOf(key);
      return {
        source: this.#sourceOf(row),
        key,
        title: this.#titleOf(row),
        body: this.#part(row, 'body'),
        ...this.#progressOf(row),
        fields: this.#fieldsOf(row, kind),
        links: this.#linksOf(row, kind),
      };
    });
  }

  #itemRows(): readonly Row[] {
    const { rows, dialect } = this.table;
    const byProse = groupBy(rows, (row) => dialect?.isProse?.((target) => this.#text(row, target)) ?? false);
    const prose = byProse.get(true) ?? [];
    for (const row of prose) this.#prose.add(this.#text(row, 'id'));
    if (prose[0]) {
      const numbers = listed(prose.map(({ number }) => String(number)));
      const message = `No item was made of ${counted(prose.length, 'row')} of headings or prose: ${numbers}.`;
      this.#report('UNREAD_PATH', prose[0], message, 'If one is a requirement, give it that type.');
    }
    return byProse.get(false) ?? [];
  }

  #chooseReaders(): void {
    const { rows, sheet } = this.table;
    const valuesOf = (columns: readonly Column[]): string[] =>
      columns.flatMap(({ index }) => rows.map(({ cells }) => textOf(cells[index]))).filter(Boolean);
    const dates = this.table.columns.filter(({ target }) => target.startsWith('date:'));
    const order = this.options.dates ?? orderShownBy(valuesOf(dates));
    for (const [target, columns] of this.#columns) {
      const values = /^(date|number):/.test(target) ? valuesOf(columns).map(narrowed) : [];
      // Estimates in sizes such as "XL", or dates such as "soon", are plain text and no fault.
      if (!columns.some(({ mapped }) => mapped) && !values.some((text) => /\d/.test(text))) continue;
      if (target.startsWith('number:')) this.#readers.set(target, numberReader(values, sheet.delimiter));
      if (target.startsWith('date:'))
        this.#readers.set(target, dateReader(order, !/^date:(due|date)$/.test(target)));
    }
  }

  #sourceOf({ number }: Row): Source {
    return { path: this.table.sheet.path, line: number };
  }

  #report(check: Check, row: Row, message: string, fix: string): void {
    this.findings.push(sheetFinding(check, this.table.sheet, row.number, message, fix));
  }

  #text({ cells }: Row, target: string): string {
    return (this.#columns.get(target) ?? []).map(({ index }) => textOf(cells[index])).find(Boolean) ?? '';
  }

  /** The filled cells of some columns. Undefined when one has no value to give, so that nothing is cleared for it. */
  #values(row: Row, columns: readonly Column[]): string[] | undefined {
    const cells = columns.map(({ index }) => row.cells[index] ?? '');
    const faulty = cells.findIndex((cell) => typeof cell !== 'string');
    const cell = cells[faulty];
    if (typeof cell !== 'object') return cells.map(textOf).filter(Boolean);
    const message = `"${columns[faulty]?.header}" ${cell.problem}, so it was not read.`;
    this.#report('INVALID_VALUE', row, message, 'Correct the cell, or replace the formula with its value.');
    return undefined;
  }

  #part(row: Row, target: string): string | null | undefined {
    const columns = this.#columns.get(target);
    const values = columns && this.#values(row, columns);
    return values && (values.join(target === 'body' ? '\n\n' : ' ') || null);
  }

  #titleOf(row: Row): string | undefined {
    return this.#part(row, 'title')?.replace(/\s+/g, ' ');
  }

  #keyOf(row: Row): { key: string } | { reason: string } {
    const extra = row.cells.slice(this.table.width).map(textOf).find(Boolean);
    if (extra !== undefined) {
      return {
        reason: `It has more cells than the header, so they may be out of place. Put a text that holds "${this.table.sheet.delimiter}" in quotation marks.`,
      };
    }
    const words = this.#text(row, 'title') || this.#text(row, 'body');
    const id = this.#columns.has('id')
      ? this.#part(row, 'id')
      : [...slug(words.replace(/\s+/g, ' '))].slice(0, 120).join('');
    if (!id)
      return {
        reason: `It has no id. It starts "${row.cells.map(textOf).find(Boolean)?.slice(0, 60).toWellFormed()}".`,
      };

    const written = this.#text(row, 'kind');
    const typed = this.table.dialect?.kindOf?.((target) => this.#text(row, target));
    const kind = written
      ? kindWritten(written)
      : (typed ?? kindTyped(this.#text(row, 'field:type'), this.table.kind));
    const key = plainReference(id, kind);
    if (written && !kind)
      return {
        reason: `There is no kind "${written}". If the column means something else, map it to field:kind.`,
      };
    return kindOf(key) || kind
      ? { key }
      : { reason: `Nothing says what kind of item ${id} is. Give --kind.` };
  }

  #progressOf(row: Row): Pick<ImportRow, 'status' | 'phase'> {
    const status = this.#part(row, 'status');
    if (!status) return { status };
    const folded = foldStatus(status);
    const phase = this.#phaseOf(row, status);
    if (!phase && !this.#unknownStatuses.has(folded)) {
      this.#unknownStatuses.add(folded);
      const fix = 'Use a usual status, or map this one to a phase under `statuses` in trk.yaml.';
      this.#report('UNKNOWN_STATUS', row, `The status "${status}" is not known, so it counts as open.`, fix);
    }
    return { status, phase: phase ?? 'OPEN' };
  }

  /** Jira files each status under To Do, In Progress or Done, and also calls done what nobody will do. */
  #phaseOf(row: Row, status: string): Phase | undefined {
    const { statuses = {} } = this.options;
    const folded = foldStatus(status);
    const meaningOf = (text: string): Phase | undefined =>
      knownPhase(text) ?? this.table.dialect?.phaseOf?.(text);
    const usual = meaningOf(status);
    const filed =
      usual === 'DROPPED' ? usual : (meaningOf(this.#text(row, 'field:status_category')) ?? usual);
    const phase = Object.hasOwn(statuses, folded) ? statuses[folded] : filed;
    const resolution = this.#text(row, 'field:resolution');
    const givenUp =
      meaningOf(resolution) === 'DROPPED' || /^(cannot reproduce|incomplete)$/i.test(resolution);
    return phase === 'DONE' && givenUp ? 'DROPPED' : phase;
  }

  #fieldsOf(row: Row, kind: Kind): Record<string, Json> {
    const fields = new Map<string, Json>();
    for (const [target, columns] of this.#columns) {
      const name = /^(?:field|number|date):(.*)/s.exec(target)?.[1];
      const texts = name === undefined ? undefined : this.#values(row, columns);
      if (name === undefined || !texts) continue;
      const read = texts.map((text) => ({
        text,
        ...(this.#readers.get(target)?.(narrowed(text)) ?? { value: text }),
      }));
      const values = read.map((each) => ('value' in each ? each.value : each.text));
      // Jira repeats a column for each label, and only as often as its fullest row needs.
      const value = values.length > 1 ? values : (values[0] ?? null);
      const [broken] = value === null ? [] : fieldProblems(kind, { [name]: value });
      if (!broken) fields.set(name, value);

      const unread = read.find((each) => 'problem' in each);
      const header = columns[0]?.header;
      const fault = unread
        ? `"${unread.text}" under "${header}" ${unread.problem.replace(/; write .*/, '')}`
        : broken?.message;
      if (fault === undefined) continue;
      const fix = target.startsWith('date:')
        ? 'Write dates as 2026-03-31, or give --dates dmy or --dates mdy.'
        : 'Correct the cell, or map its column to another field.';
      this.#report('INVALID_VALUE', row, `${fault}, so it was ${broken ? 'left out' : 'kept as text'}.`, fix);
    }
    return Object.fromEntries(fields);
  }

  #linksOf(row: Row, kind: Kind): LinkList[] {
    return [...this.#columns].flatMap(([target, columns]) => {
      if (target === 'roles') return this.#rolesOf(row, kind, columns);
      const relation = RELATIONS.get(target)?.(kind);
      const values =
        relation && (target === 'parent' ? this.#parentsOf(row, columns) : this.#values(row, columns));
      if (!relation || !values) return [];
      const written = unique(values.flatMap((text) => referencesIn(text, relation))).filter(
        (id) => !this.#prose.has(id),
      );
      return linkListOf(relation, written, (id) => this.#peers.get(id));
    });
  }

  #rolesOf(row: Row, kind: Kind, columns: readonly Column[]): LinkList[] {
    const values = this.#values(row, columns);
    const written = (values ?? []).flatMap(rolesIn).filter(({ id }) => !this.#prose.has(id));
    for (const { name } of written.filter(({ role }) => !role)) {
      if (this.#unknownRoles.has(name)) continue;
      this.#unknownRoles.add(name);
      const message = `The role "${name}" is not known, so its links are mentions, which trace nothing.`;
      this.#report(
        'UNFOLLOWED_REFERENCE',
        row,
        message,
        'To trace them, put their ids in a column named for a link type.',
      );
    }
    return values ? linkListsOfRoles(kind, written, (id) => this.#peers.get(id)) : [];
  }

  #parentsOf(row: Row, columns: readonly Column[]): string[] | undefined {
    const values = this.#values(row, columns);
    const isJira =
      this.table.dialect?.numbersParents ||
      /^(issue|workitem)key$/.test(foldHeader(this.#columns.get('id')?.[0]?.header ?? ''));
    const known = values?.filter((text) => !isJira || !/^\d+$/.test(text) || this.#peers.has(text));
    if (!values?.length || known?.length) return known;
    const message = `The parent is given as Jira's number ${values[0]}, and no row has that "Issue id", so it was not read.`;
    this.#report(
      'INVALID_REFERENCE',
      row,
      message,
      'Export the parent and "Issue id" too, or the column "Parent key".',
    );
    return undefined;
  }
}
