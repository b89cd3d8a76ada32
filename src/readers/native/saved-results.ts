// trk.results: test results with the hashes of what ran, so that a fresh clone knows which of them still hold.
import { isCaseResults, verdictOf, type CaseResults } from '../../model/case-results.js';
import type { Format } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { refuseConflict } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';

const RESULTS_FILE = 'trk.results';

const HEADER = `# Written by \`trk check -o trk.results\`. Each line has the last results of one test file, and the hashes of what ran.
`;

export function formatResults(tests: readonly (readonly [key: string, cases: CaseResults])[]): string {
  return (
    HEADER +
    tests
      .map(([test, cases]) => `${JSON.stringify({ test, ...cases })}\n`)
      .sort()
      .join('')
  );
}

function read(file: SourceFile): void {
  const lines = file.text().split('\n');
  refuseConflict(lines);
  lines.forEach((line, at) => {
    if (line.trim() === '' || line.startsWith('#')) return;
    const { test, ...cases } = parsed(line) ?? {};
    if (typeof test !== 'string' || !isCaseResults(cases))
      throw new Unreadable('this line is not as trk writes it', at + 1);
    const { at: ran, metrics, failures } = verdictOf(cases);
    file.run({ subject: test, at: ran, metrics, failures, cases });
  });
}

function parsed(line: string): Record<string, unknown> | null {
  try {
    return JSON.parse(line) as Record<string, unknown> | null;
  } catch {
    return null;
  }
}

export const savedResults: Format = {
  name: 'saved results',
  lookedFor: () => [],
  jobs: ({ paths }) => (paths.includes(RESULTS_FILE) ? [{ path: RESULTS_FILE, read }] : []),
};
