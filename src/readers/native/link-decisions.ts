// trk.links: the suggested links that a team has accepted or rejected.
import { FILE_PREFIX } from '../../model/file-patterns.js';
import { VERDICTS, type LinkDecision } from '../../model/link-decisions.js';
import { PROVES, sourceKinds } from '../code/source-kinds.js';
import type { Format } from '../format.js';
import type { SourceFile } from '../source-file.js';
import { refuseConflict } from '../text/decode.js';
import { Unreadable } from '../text/unreadable.js';

export const DECISIONS_FILE = 'trk.links';

const HEADER = `# Written by \`trk link\`. Commit it. Each line has, between tabs: a requirement, a file, a symbol or "-", the verdict,
# who gave it, and why. Delete a line to take it back. In a merge conflict, keep the lines of both sides.
`;

const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\', '\t': 't', '\n': 'n', '\r': 'r' };
const escaped = (text: string): string =>
  text.replace(/[\\\t\n\r]/g, (character) => `\\${ESCAPES[character]}`);
const unescaped = (text: string): string =>
  text.replace(
    /\\([\\tnr])/g,
    (_, letter: string) => Object.keys(ESCAPES).find((each) => ESCAPES[each] === letter) ?? '',
  );

export function subjectOf({ key, path, symbol }: LinkDecision): string {
  return JSON.stringify([key, path, symbol]);
}

export function parseDecisions(text: string): (LinkDecision & { readonly line: number })[] {
  const lines = text.split('\n');
  refuseConflict(lines);
  return lines.flatMap((line, at) => {
    if (line.trim() === '' || line.startsWith('#')) return [];
    const [key, path, symbol, word, by, reason, extra] = line.trim().split('\t').map(unescaped);
    if (!key || !path || !symbol || !by || extra !== undefined)
      throw new Unreadable(
        'a line should have a requirement, a file, a symbol or "-", a verdict and a name, with tabs between them',
        at + 1,
      );
    const verdict = VERDICTS.find((each) => each === word);
    if (!verdict)
      throw new Unreadable(`"${word}" is not one of the verdicts: ${VERDICTS.join(', ')}`, at + 1);
    return { key, path, symbol: symbol === '-' ? undefined : symbol, verdict, by, reason, line: at + 1 };
  });
}

/** One decision on each line, in order, so that branches that decide on different requirements merge. */
export function formatDecisions(decisions: readonly LinkDecision[]): string {
  const lines = decisions.map(({ key, path, symbol = '-', verdict, by, reason }) =>
    [key, path, symbol, verdict, by, ...(reason ? [reason] : [])].map(escaped).join('\t'),
  );
  return (
    HEADER +
    [...new Set(lines)]
      .sort()
      .map((line) => `${line}\n`)
      .join('')
  );
}

function read(file: SourceFile): void {
  const decisions = parseDecisions(file.text());
  const kindAt = sourceKinds(file.config);
  // After a merge, one branch may have accepted what the other rejected.
  const rejected = new Set(decisions.filter(({ verdict }) => verdict === 'rejected').map(subjectOf));
  for (const decision of decisions.filter((each) => !rejected.has(subjectOf(each)))) {
    const { key, path, symbol, verdict, line } = decision;
    file.link(FILE_PREFIX + path, PROVES[kindAt(path) ?? 'code'].type, key, line, { symbol, label: verdict });
  }
}

export const linkDecisions: Format = {
  name: 'link decisions',
  lookedFor: () => [],
  jobs: ({ paths }) => (paths.includes(DECISIONS_FILE) ? [{ path: DECISIONS_FILE, read }] : []),
};
