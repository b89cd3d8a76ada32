import { invalid } from '../../model/errors.js';
import { MARKET_FACTORS } from '../../model/fields.js';
import { RELATIONS } from './relations.js';
import { columnLetters, textOf, type Row } from './sheet.js';

/** What a column is read as: a part of the item, a relation, `roles`, `ignore`, or `field:`, `number:` or `date:` and a name. */
export type Target = string;

export interface Column {
  readonly index: number;
  readonly header: string;
  readonly target: Target;
  /** The user said so, rather than the header. */
  readonly mapped: boolean;
}

/** Targets by folded header. */
export type Mapping = ReadonlyMap<string, Target>;

/** An item has one of each. Of several columns that could give it, the one named first here does. */
const PARTS: Record<string, string> = {
  id: `issue key, work item key, key, id, req id, requirement id, ticket id, task id, story id, item id, identifier, req no,
    req, requirement no, ticket no, work item id, issue id, ref, reference, number, no, nr, #`,
  title: 'title, summary, name, subject, headline, requirement title, requirement name, task name',
  body: `description, body, requirement text, requirement description, requirement statement, text, statement, details,
    object text`,
  status: 'status, state',
  kind: 'kind',
};

const LISTS: Record<string, string> = {
  parent: 'parent key, parent id, parents, parent requirement, epic, epic link',
  requirements: `requirement, requirement id, requirement ids, req id, req ids, reqs, linked requirements`,
  implements: 'satisfies, covers',
  tickets: 'ticket, ticket id, ticket ids, issues, stories, tasks, jira, jira key, linked issues',
  refines: 'derived from, derives from',
  depends_on: 'depends, dependencies, dependency, blocked by, is blocked by, predecessors',
  mentions: 'related, relates to, related to, see also',
  spec: 'specs, specification',
  tests: 'test, test case, test cases, test ids, test case id, verified by, tested by',
  code: 'source files',
  'number:story_points': 'story points, story point estimate',
  'date:due': 'due, due date, deadline',
  'date:start': 'start, start date',
  'date:created': 'created, created at, created date, created on',
  'date:updated': 'updated, updated at, updated date, last updated',
  'date:resolved': 'resolved, resolved at, resolved date',
  'date:date': 'date',
  'field:type': 'type, issue type, work type, work item type',
  ...Object.fromEntries(
    ['estimate', 'effort', 'platform_fit', 'dev_cost', ...MARKET_FACTORS].map((name) => [
      `number:${name}`,
      name,
    ]),
  ),
};

/** What the spellings of a header share. Jira wraps some in "Custom field (…)". */
export function foldHeader(header: string): string {
  const bare = header
    .normalize('NFKC')
    .trim()
    .replace(/^custom field \((.*)\)$/is, '$1')
    .toLowerCase();
  return bare.replace(/(?<=\p{L}) ?#$/u, 'no').replace(/[^\p{L}\p{N}]/gu, '') || bare;
}

const spellings = (names: string): string[] => names.split(',').map(foldHeader);
const PART_NAMES = Object.entries(PARTS).map(([target, names]) => [target, spellings(names)] as const);
const TARGET_OF_HEADER = new Map([
  ...[...RELATIONS.keys()].map((name) => [foldHeader(name), name] as const),
  ...Object.entries(LISTS).flatMap(([target, names]) =>
    spellings(names).map((name) => [name, target] as const),
  ),
]);

/** Jira has a column for each type of link and each direction. Outward reads as the type's name does. */
const JIRA_LINK = /^(in|out)ward(?:issue|workitem)link(.+)$/;
const JIRA_LINKS = new Map<string, Record<string, Target>>([
  ['blocks', { out: 'blocks', in: 'depends_on' }],
  ['implements', { out: 'implements', in: 'implemented_by' }],
  ['implement', { out: 'implements', in: 'implemented_by' }],
]);

function listTarget(folded: string): Target | undefined {
  const [, way, type = ''] = JIRA_LINK.exec(folded) ?? [];
  return way === undefined ? TARGET_OF_HEADER.get(folded) : jiraLinkTarget(way, type);
}

/** `way` is `in` or `out`, and `type` is folded. */
export function jiraLinkTarget(way: string, type: string): Target {
  return JIRA_LINKS.get(type)?.[way] ?? (way === 'out' ? 'mentions' : 'mentioned_by');
}

/** Reads `COLUMN=TARGET` pairs. */
export function mappingFrom(pairs: readonly string[]): Mapping {
  const plain = [...Object.keys(PARTS), 'ignore', 'roles', ...RELATIONS.keys()];
  return new Map(
    pairs.map((pair) => {
      const at = pair.lastIndexOf('=');
      const written = pair.slice(at + 1).trim();
      const [, type, name] = /^(field|number|date):\s*(\S.*)$/i.exec(written) ?? [];
      const folded = foldHeader(written);
      const target = type
        ? `${type.toLowerCase()}:${name}`
        : (plain.find((each) => foldHeader(each) === folded) ??
          PART_NAMES.find(([, names]) => names.includes(folded))?.[0]);
      if (at > 0 && target !== undefined) return [foldHeader(pair.slice(0, at)), target];
      throw invalid(
        `--map takes COLUMN=TARGET, as in "Req No=id", not "${pair}". The targets are ${plain.join(', ')}, field:NAME, number:NAME and date:NAME.`,
      );
    }),
  );
}

/** A column of the items themselves, named for what they are. */
const OWN_NAMES = ['requirement', 'ticket', 'task', 'story', 'userstory', 'issue', 'usecase'];
const LOOKS_LIKE_ID = /^(?=.*\d)\S{1,40}$/;
export const HEADER_SEARCH = 50;

function scoreOf({ cells }: Row, mapping: Mapping): number {
  const names = [...new Set(cells.map((cell) => foldHeader(textOf(cell))))];
  const isPart = (name: string): boolean =>
    Object.hasOwn(PARTS, mapping.get(name) ?? '') ||
    OWN_NAMES.includes(name) ||
    PART_NAMES.some(([, all]) => all.includes(name));
  if (!names.some(isPart)) return 0;
  return names.filter((name) => isPart(name) || mapping.has(name) || listTarget(name) !== undefined).length;
}

/** The row near the top with the most known headers, and how many it has. */
export function findHeader(rows: readonly Row[], mapping: Mapping): { at: number; score: number } {
  const scores = rows.slice(0, HEADER_SEARCH).map((row) => scoreOf(row, mapping));
  const score = Math.max(0, ...scores);
  return { at: scores.indexOf(score), score };
}

/** A column that is not known is kept as a field, so that nothing is dropped. */
export function columnsOf(header: Row, rows: readonly Row[], width: number, mapping: Mapping): Column[] {
  const headers = Array.from({ length: width }, (_, index) => textOf(header.cells[index]));
  const folded = headers.map(foldHeader);
  const targets = folded.map((name) => mapping.get(name));
  const assign = (
    target: Target,
    names: readonly string[],
    fits: (index: number) => boolean = () => true,
  ): void => {
    if (targets.includes(target)) return;
    for (const name of names) {
      const index = folded.findIndex((each, at) => each === name && targets[at] === undefined && fits(at));
      if (index >= 0) return void (targets[index] = target);
    }
  };
  const values = (index: number): string[] => rows.map(({ cells }) => textOf(cells[index])).filter(Boolean);
  const holdsIds = (index: number): boolean =>
    values(index).length > 0 && values(index).every((text) => LOOKS_LIKE_ID.test(text));
  const holdsProse = (index: number): boolean =>
    values(index).some(
      (text) => !text.split(/[\s,;|]+/).every((word) => /[\d#:]|^(-|n\/a|none|)$/i.test(word)),
    );

  // "Ticket, Title, Req ID" is a sheet of tickets: what comes first names the rows.
  if (!folded.some((name) => /^(issuekey|workitemkey|key|id)$/.test(name))) {
    assign(
      'id',
      [...OWN_NAMES, 'code', 'ticketid', 'taskid', 'storyid', 'reqid', 'requirementid'],
      (at) => at === 0 && holdsIds(at),
    );
  }
  for (const [target, names] of PART_NAMES) assign(target, names);
  assign('title', OWN_NAMES, holdsProse);
  assign('body', OWN_NAMES, (at) => holdsProse(at) && values(at).some((text) => /\s/.test(text)));

  return headers.flatMap((text, index) => {
    const name = folded[index] as string;
    if (text === '' && values(index).length === 0) return [];
    const target = targets[index] ?? listTarget(name) ?? `field:${fieldName(text, index)}`;
    return { index, header: text || `column ${columnLetters(index)}`, target, mapped: mapping.has(name) };
  });
}

export function fieldName(header: string, index: number): string {
  const words = header
    .replace(/^custom field \((.*)\)$/is, '$1')
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  return words?.join('_') ?? `column_${columnLetters(index).toLowerCase()}`;
}
