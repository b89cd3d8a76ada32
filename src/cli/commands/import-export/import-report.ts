import type { Report } from '../../../client/report.js';
import { placeText, printable, shortened, style } from '../../../client/wording.js';
import type { ImportOutcome, ImportResult } from '../../../core/editing/import.js';
import { SEVERITIES, type Finding } from '../../../model/finding.js';
import { kindOf } from '../../../model/keys.js';
import { compareText, counted, groupBy, listed, unique } from '../../../model/lists.js';
import type { Spreadsheet } from '../../../readers/spreadsheet/spreadsheet.js';
import { table } from '../../terminal.js';
import { SEVERITY_MARKS } from '../status/audit.js';

type LinkSentence = Record<'from' | 'type' | 'to', string>;
type Result = Omit<ImportResult, 'key'> & { readonly key: string | null };

/** What the file's reader and the server each had to say. */
export interface ImportAccount {
  readonly project: string;
  readonly revision: number;
  readonly changed: boolean;
  readonly dryRun: boolean;
  readonly sheet: Spreadsheet;
  readonly results: readonly ImportResult[];
  readonly addedLinks: readonly LinkSentence[];
  readonly removedLinks: readonly LinkSentence[];
  readonly findings: readonly Omit<Finding, 'key'>[];
}

const SHOWN = 10;

function resultsOf({ sheet, results }: ImportAccount): Result[] {
  const unsent = sheet.skipped.map((row): Result => ({ ...row, key: null, outcome: 'SKIPPED', changes: [] }));
  return [...results, ...unsent].sort(
    (a, b) => compareText(a.source.path, b.source.path) || a.source.line - b.source.line,
  );
}

function findingsOf({ sheet, findings }: ImportAccount): Omit<Finding, 'key'>[] {
  return [...sheet.findings, ...findings]
    .map(({ check, severity, message, fix, source }) => ({ check, severity, message, fix, source }))
    .sort((a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity));
}

/** How many things stand in the way of a strict import. */
export function problemsIn(account: ImportAccount): number {
  const skipped = resultsOf(account).filter(({ outcome }) => outcome === 'SKIPPED');
  return skipped.length + findingsOf(account).filter(({ severity }) => severity !== 'INFO').length;
}

export function importReport(
  account: ImportAccount,
  { strict, all }: { strict?: boolean; all?: boolean },
): Report {
  const { project, revision, changed, dryRun, sheet, addedLinks, removedLinks } = account;
  const [results, findings, problems] = [resultsOf(account), findingsOf(account), problemsIn(account)];
  const byOutcome = groupBy(results, ({ outcome }) => outcome);
  const having = (outcome: ImportOutcome): Result[] => byOutcome.get(outcome) ?? [];
  const counts = {
    created: having('CREATED').length,
    updated: having('UPDATED').length,
    unchanged: having('UNCHANGED').length,
    skipped: having('SKIPPED').length,
  };
  const section = (title: string, lines: readonly string[], last: readonly string[] = []): string[] => {
    const rest = all ? 0 : Math.max(lines.length - SHOWN, 0);
    const shown = [
      ...lines.slice(0, lines.length - rest),
      ...(rest > 0 ? [`… and ${rest} more, which --all lists`] : []),
      ...last,
    ];
    return lines.length === 0 ? [] : ['', title, ...shown.map((line) => `  ${line}`)];
  };
  const at = (source: Finding['source'], text: string): string =>
    `${style.faint(placeText(source))}  ${printable(text)}`;
  const sentence = ({ from, type, to }: LinkSentence): string => printable(`${from} ${type} ${to}`);
  const title = (done: string, planned: string): string => style.strong(dryRun ? planned : done);
  const kinds = [...groupBy(having('CREATED'), ({ key }) => kindOf(key ?? '') ?? 'item')].map(
    ([kind, { length }]) => counted(length, kind.replace('_', ' ')),
  );
  const state = dryRun
    ? `Nothing was imported. ${project} would have`
    : `${project} is ${changed ? '' : 'unchanged '}at revision ${revision}:`;
  const figures = Object.entries(counts).map(([name, count]) => `${count} ${name}`);
  return {
    json: {
      project,
      revision,
      changed,
      dryRun,
      ...counts,
      sheets: sheet.sheets,
      results,
      addedLinks,
      removedLinks,
      findings,
    },
    text: () => [
      ...sheet.sheets.flatMap(columnLines),
      ...section(
        title(`Created ${kinds.join(', ')}`, `Would create ${kinds.join(', ')}`),
        having('CREATED').map(({ key }) => printable(key ?? '')),
      ),
      ...section(
        title('Updated', 'Would update'),
        having('UPDATED').map(({ key, changes }) => printable(`${key}: ${listed(changes)}`)),
      ),
      ...section(title('Linked', 'Would link'), addedLinks.map(sentence)),
      ...section(title('Unlinked', 'Would unlink'), removedLinks.map(sentence)),
      ...section(
        `${SEVERITY_MARKS.ERROR} ${style.strong('Skipped')}`,
        having('SKIPPED').map(({ source, reason }) => at(source, reason ?? '')),
      ),
      ...[...groupBy(findings, ({ check }) => check)].flatMap(([check, group]) =>
        section(
          `${SEVERITY_MARKS[group[0]?.severity ?? 'INFO']} ${style.strong(check)}`,
          group.map(({ source, message }) => at(source, message)),
          unique(group.flatMap(({ fix }) => fix ?? []))
            .slice(0, 3)
            .map((fix) => `Fix: ${printable(fix)}`),
        ),
      ),
      '',
      `${state} ${figures.join(', ')}; ${counted(addedLinks.length, 'link')} added, ${removedLinks.length} removed.`,
    ],
    ...((strict || (counts.skipped > 0 && counts.skipped === results.length)) && {
      gate: { passed: problems === 0, reason: `the import has ${counted(problems, 'problem')}.` },
    }),
  };
}

/** How the columns were taken, so that a wrong guess shows. */
function columnLines({ path, columns }: Spreadsheet['sheets'][number]): string[] {
  const groups = groupBy(columns, ({ target }) => (target.startsWith('field:') ? 'other fields' : target));
  const rows = [...groups]
    .sort(([a], [b]) => Number(a === 'other fields') - Number(b === 'other fields'))
    .map(([target, group]) => [
      printable(target),
      style.faint(listed(unique(group.map(({ header }) => shortened(header, 40))), 8)),
    ]);
  return [style.strong(`Columns of ${printable(path)}`), ...table(rows, { indent: '  ' })];
}
