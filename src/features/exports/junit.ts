import type { Finding } from '../../model/finding.js';
import type { Graph } from '../../model/graph.js';
import type { CheckResult } from './findings.js';
import { markupText, placeText } from './text.js';

/** A suite for each check. An error or warning is a failed case, and a check that found nothing a passed one. */
export function junitOf(graph: Graph, results: readonly CheckResult[]): string {
  const name = `trk audit of ${graph.project.slug}`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name, ...countsOf(results) })}>`,
    ...results.flatMap(suiteOf),
    '</testsuites>\n',
  ].join('\n');
}

function countsOf(results: readonly CheckResult[]): Record<'tests' | 'failures' | 'errors', number> {
  return {
    tests: results.reduce((sum, { findings }) => sum + Math.max(findings.length, 1), 0),
    failures: results.flatMap(({ findings }) => findings).filter(fails).length,
    errors: 0,
  };
}

const fails = ({ severity }: Finding): boolean => severity !== 'INFO';

function suiteOf(result: CheckResult): string[] {
  const { check, findings } = result;
  const opening = (name: string): string =>
    `    <testcase${attributes({ classname: `trk.${check}`, name, time: 0 })}`;
  const seen = new Map<string, number>();
  const cases = findings.flatMap((finding) => {
    const { key, source, message, fix, severity } = finding;
    // CI servers show only one of the cases that share a name.
    const subject = key ?? source?.path ?? check;
    const nth = (seen.get(subject) ?? 0) + 1;
    seen.set(subject, nth);
    const tag = fails(finding) ? 'failure' : 'skipped';
    const details = markupText([placeText(source), message, fix].filter(Boolean).join('\n'));
    return [
      `${opening(nth === 1 ? subject : `${subject} (${nth})`)}>`,
      `      <${tag}${attributes({ type: severity, message })}>${details}</${tag}>`,
      '    </testcase>',
    ];
  });
  const skipped = findings.filter((finding) => !fails(finding)).length;
  return [
    `  <testsuite${attributes({ name: check, ...countsOf([result]), skipped, time: 0 })}>`,
    ...(cases.length > 0 ? cases : [`${opening('no findings')}/>`]),
    '  </testsuite>',
  ];
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${markupText(String(value))}"`)
    .join('');
}
