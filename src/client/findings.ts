import type { Severity } from '../model/finding.js';
import type { Source } from '../model/item.js';
import { counted, groupBy } from '../model/lists.js';
import { placeText, printable, style } from './wording.js';

export const SHOWN_PER_CHECK = 10;

const HEADLINES: Record<string, readonly [string, string]> = {
  ORPHAN_CODE: ['orphan code file, with no link to a ticket', 'orphan code files, with no link to a ticket'],
  UNIMPLEMENTED_REQUIREMENT: ['requirement that nothing cites', 'requirements that nothing cites'],
  TICKET_CLOSED_WITHOUT_PROOF: ['ticket closed without proof', 'tickets closed without proof'],
  DANGLING_LINK: ['dangling link', 'dangling links'],
  UNREADABLE_FILE: ['file that cannot be read', 'files that cannot be read'],
  INVALID_REFERENCE: ['reference that makes no link', 'references that make no link'],
  REQUIREMENT_WITHOUT_CRITERION: ['requirement with no criterion', 'requirements with no criterion'],
};

export const SEVERITY_MARKS: Record<Severity, string> = {
  ERROR: style.bad('✗'),
  WARNING: style.warn('⚠'),
  INFO: style.faint('i'),
};

export interface ShownFinding {
  readonly check: string;
  readonly severity: Severity;
  readonly message: string;
  readonly fix: string | null;
  readonly item: { readonly key: string } | null;
  readonly source: Source | null;
}

export function findingsJson(findings: readonly ShownFinding[]): object[] {
  return findings.map(({ item, ...rest }) => ({ ...rest, key: item?.key ?? null }));
}

/** Findings by check, each group with its fixes. */
export function findingLines(
  findings: readonly ShownFinding[],
  all: boolean | undefined,
  flagForAll = '--all',
): string[] {
  return [...groupBy(findings, ({ severity, check }) => severity + check).values()].flatMap((group) => {
    const [{ check, severity }] = group as [ShownFinding];
    const shown = all ? group : group.slice(0, SHOWN_PER_CHECK);
    const headline = counted(group.length, ...(HEADLINES[check] ?? ['finding', 'findings']));
    const fixes = new Set(shown.flatMap(({ fix }) => fix ?? []));
    return [
      `${SEVERITY_MARKS[severity]}  ${style.strong(headline)}  ${style.faint(printable(check))}`,
      ...shown.map(
        ({ source, message }) =>
          `     ${source ? `${style.faint(placeText(source))}  ` : ''}${printable(message)}`,
      ),
      ...(group.length > shown.length
        ? [`     … and ${group.length - shown.length} more, which ${flagForAll} lists`]
        : []),
      ...[...fixes].map((fix) => `     Fix: ${printable(fix)}`),
    ];
  });
}
