import type { Kind } from '../../model/kinds.js';
import { Document } from '../document.js';
import type { NewItem, SourceFile } from '../source-file.js';
import { plainText } from '../text/inline.js';
import type { Markdown, Span } from '../text/markdown.js';
import { bodyOf, markedSpans, sectionsTitled, within } from '../text/spans.js';
import { rowsIn, type Row } from '../text/tables.js';
import { checkMarkers, emptySections, type Facts } from './facts.js';

const GOAL_ID = /^GOAL-\d+$/;
const SCOPE_ID = /^SCOPE-\d+$/;
const PRD_ID = /^N?FR-\d+$/;
const REQUIREMENT_MARKERS = ['FUNCTIONAL_REQUIREMENTS', 'NON_FUNCTIONAL_REQUIREMENTS'];
const PRD_SECTIONS = [
  ['Problem Statement'],
  ['Goals & Objectives', 'Goals'],
  ['Users'],
  ['In Scope'],
  ['Out of Scope'],
  ['Functional Requirements'],
  ['Non-Functional Requirements'],
  ['Verification Strategy'],
  ['Assumptions'],
  ['Open Questions & Risks'],
  ['Success Criteria'],
];

export function prdFacts(prd: Markdown | undefined): Pick<Facts, 'empty'> {
  const empty = prd ? emptySections(prd, PRD_SECTIONS) : [];
  return empty.length > 0 ? { empty } : {};
}

/** The bullets under an SRS's Scope, which lines or headings divide into those in and those out of it. */
export function srsFacts(srs: Markdown | undefined): Pick<Facts, 'scope'> {
  const [section] = srs ? sectionsTitled(srs, 'Scope') : [];
  if (!srs || !section) return {};
  const scope = { in: [] as string[], out: [] as string[], untagged: 0 };
  const bullets = new Map(within(srs.listItems, section).map((bullet) => [bullet.line, bullet]));
  let side = scope.in;
  for (let line = section.bodyLine; line <= section.end; line++) {
    const bullet = bullets.get(line);
    const label = /^[#*_\s]*(in|out of)[ -]scope\b/i.exec(srs.prose[line - 1] ?? '')?.[1];
    if (label && !bullet) side = /^in/i.test(label) ? scope.in : scope.out;
    if (bullet?.depth !== 0) continue;
    const ids = bullet.text.toUpperCase().match(/(?<=\[)SCOPE-\d+(?=\])/g);
    if (ids) side.push(...ids);
    else scope.untagged++;
  }
  return scope.in.length + scope.out.length > 0 ? { scope } : {};
}

/** A mission's charter gives its goals. One that is verified by `board: <id>` is served by that epic. */
export function readCharter(file: SourceFile, mission: string): void {
  const document = new Document(file);
  for (const row of rowsUnder(document, sectionsTitled(document.markdown, 'Goals'))) {
    const verification = row.under('Verification');
    const goal = stateRow(document, row, 'goal', mission, 'Description', { verification });
    if (!goal) continue;
    file.link(goal, 'part_of', `mission:${mission}`, row.line);
    const served = /^board:(.*)/i.exec(verification ?? '')?.[1] ?? '';
    for (const id of served.split(/[\s,;`]+/).filter(Boolean)) file.link(id, 'serves', goal, row.line);
  }
}

export function readPrd(file: SourceFile, epic: string): void {
  const document = new Document(file);
  const { markdown } = document;
  const spec = `spec:${epic}/PRD`;
  file.link(spec, 'part_of', `epic:${epic}`, 1);
  checkMarkers(file, markdown, spec, ...REQUIREMENT_MARKERS, 'SUCCESS_CRITERIA');

  for (const row of rowsUnder(document, sectionsTitled(markdown, 'Goals & Objectives', 'Goals'))) {
    const fields = { success_metric: row.under('Success Metric'), target: row.under('Target') };
    const goal = stateRow(document, row, 'goal', epic, 'Goal', fields);
    if (goal) file.link(goal, 'part_of', `epic:${epic}`, row.line);
  }
  for (const title of ['In Scope', 'Out of Scope']) {
    const bullets = sectionsTitled(markdown, title).flatMap((section) => within(markdown.listItems, section));
    for (const { text, line, textEnd } of bullets) {
      const [, id, rest = ''] = /^\[(SCOPE-\d+)\](.*)/i.exec(text) ?? [];
      if (!id) continue;
      const scope = {
        key: `scope:${epic}#${id.toUpperCase()}`,
        title: rest,
        fields: { in_scope: title === 'In Scope' },
      };
      file.link(document.statePart(scope, { line, end: textEnd }), 'part_of', spec, line);
    }
  }
  for (const { row, key } of stateRequirements(document, epic, spec, ['Priority', 'Rationale'])) {
    for (const id of idsIn(file, row, key, 'Goals', GOAL_ID))
      file.link(key, 'serves', `goal:${epic}#${id}`, row.line);
  }
  document.state(spec);
}

export function readSrs(file: SourceFile, voyage: string, epic: string): void {
  const document = new Document(file);
  const spec = `spec:${voyage}/SRS`;
  file.link(spec, 'part_of', `voyage:${voyage}`, 1);
  checkMarkers(file, document.markdown, spec, ...REQUIREMENT_MARKERS);
  for (const { row, key } of stateRequirements(document, voyage, spec, ['Source', 'Verification'])) {
    for (const id of idsIn(file, row, key, 'Scope', SCOPE_ID))
      file.link(key, 'serves', `scope:${epic}#${id}`, row.line);
    const source = row.under('Source') ?? '';
    const [parent = '', ...others] = tokensOf(source);
    if (PRD_ID.test(parent) && others.length === 0) {
      file.link(key, 'refines', `requirement:${epic}#${parent}`, row.line);
    } else {
      const message = `The Source of ${key} is "${source}", which is not one PRD requirement, so it makes no link.`;
      file.report(
        'INVALID_REFERENCE',
        row.line,
        message,
        "Name exactly one FR-n or NFR-n of the epic's PRD.",
        key,
      );
    }
  }
  document.state(spec);
}

/** `columns` are kept as fields. A document without the markers is read by its headings. */
function stateRequirements(
  document: Document,
  owner: string,
  spec: string,
  columns: readonly string[],
): { row: Row; key: string }[] {
  const { markdown, file } = document;
  return [true, false].flatMap((functional) => {
    const marker = `${functional ? '' : 'NON_'}FUNCTIONAL_REQUIREMENTS`;
    const marked = markedSpans(markdown, `BEGIN ${marker}`, `END ${marker}`);
    const spans = marked.length > 0 ? marked : sectionsTitled(markdown, marker).map(bodyOf);
    return rowsUnder(document, spans).flatMap((row) => {
      const cells = columns.map((column) => [column.toLowerCase(), row.under(column) || undefined] as const);
      const key = stateRow(document, row, 'requirement', owner, 'Requirement', {
        ...Object.fromEntries(cells),
        functional,
      });
      if (key) file.link(key, 'part_of', spec, row.line);
      return key ? { row, key } : [];
    });
  });
}

function rowsUnder({ markdown }: Document, spans: readonly Span[]): Row[] {
  return spans.flatMap((span) => rowsIn(markdown, span));
}

function stateRow(
  document: Document,
  row: Row,
  kind: Kind,
  owner: string,
  titleColumn: string,
  fields: NewItem['fields'],
): string | undefined {
  const id = plainText(row.under('ID') ?? row.cells[0] ?? '').toUpperCase();
  if (!/^[A-Z]+(-[A-Z]+)?-\d+[A-Z]?$/.test(id)) {
    document.file.complain(
      row.line,
      `This row has no id such as ${kind === 'goal' ? 'GOAL' : 'FR'}-01, but "${id}"`,
    );
    return undefined;
  }
  const title = row.under(titleColumn) ?? row.cells[1] ?? '';
  return document.statePart(
    { key: `${kind}:${owner}#${id}`, title, fields },
    { line: row.line, end: row.line },
  );
}

function tokensOf(cell: string): string[] {
  return cell
    .toUpperCase()
    .split(/[\s,;/`*[\]]+/)
    .filter((token) => !/^[-—–]?$/.test(token));
}

/** The well-formed ids in a cell. Anything else there is reported. */
function idsIn(file: SourceFile, row: Row, key: string, column: string, form: RegExp): string[] {
  const tokens = tokensOf(row.under(column) ?? '');
  const malformed = tokens.filter((token) => !form.test(token));
  if (malformed.length > 0) {
    const message = `The ${column} of ${key} has "${malformed.join(' ')}", which is not an id, so it makes no link.`;
    file.report('INVALID_REFERENCE', row.line, message, "Use the ids of the epic's PRD.", key);
  }
  return tokens.filter((token) => form.test(token));
}
