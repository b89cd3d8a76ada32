import { type Auditor } from '../../core/auditor.js';
import { type Finding, type Severity } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import { groupBy, unique } from '../../model/lists.js';
import { worstFirst } from './order.js';
import type { Tabulation } from './tables/table.js';
import { placeText } from './text.js';

export interface CheckResult {
  readonly check: string;
  readonly meaning: string;
  readonly severity: Severity;
  readonly findings: readonly Finding[];
}

/** Each check that was asked for, worst first. Those that found nothing come last. */
export function checkResults(
  graph: Graph,
  auditor: Auditor,
  checks?: readonly string[] | null,
): CheckResult[] {
  const found = groupBy(worstFirst(auditor.findingsOf(graph, checks)), ({ check }) => check);
  return unique([...found.keys(), ...(checks ?? Object.keys(auditor.checks))]).map((check) => {
    const findings = found.get(check) ?? [];
    // A client that syncs may report checks of its own.
    const known = Object.hasOwn(auditor.checks, check) ? auditor.checks[check] : undefined;
    const severity = findings[0]?.severity ?? known?.severity ?? 'WARNING';
    return { check, meaning: known?.meaning ?? check, severity, findings };
  });
}

export function findingTables(results: readonly CheckResult[]): Tabulation {
  const findings = results.flatMap((result) => result.findings);
  return {
    subject: 'findings',
    title: 'Findings',
    tables: [
      {
        name: 'Findings',
        headers: ['Check', 'Severity', 'Item', 'Message', 'Fix', 'Source'],
        rows: findings.map((each) => [
          each.check,
          each.severity,
          each.key,
          each.message,
          each.fix,
          placeText(each.source),
        ]),
      },
    ],
    json: {
      findings: findings.map(({ check, severity, key, message, fix, source }) => ({
        check,
        severity,
        key,
        message,
        fix,
        source: source && { ...source },
      })),
    },
  };
}
