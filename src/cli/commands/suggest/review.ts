// `trk suggest --review`: each suggestion beside its requirement, and a key for the verdict.
import { createInterface } from 'node:readline';
import stringWidth from 'string-width';
import { clearProgress } from '../../../client/progress.js';
import type { Report } from '../../../client/report.js';
import type { Session } from '../../../client/session.js';
import {
  allGaps,
  decideLinks,
  groundsText,
  ROLE_WORDS,
  unitText,
  type Decision,
  type Gap,
  type Suggestion,
} from '../../../client/suggestions.js';
import { printable, style } from '../../../client/wording.js';
import { decisionReport } from './link.js';

const PROMPT = 'y accept, n reject, Enter next suggestion, s skip this requirement, q quit: ';
const MOST_ROWS = 30;

export async function review(
  session: Session,
  scope: { key?: string; all?: boolean },
  markers: boolean | undefined,
): Promise<Report> {
  const gaps = (await allGaps(session, scope, true)).filter(({ suggestions }) => suggestions.length > 0);
  clearProgress();
  const input = createInterface({ input: process.stdin });
  const answers = input[Symbol.asyncIterator]();
  const ask = async (): Promise<string> => {
    process.stderr.write(PROMPT);
    const next = await answers.next();
    const answer = next.done ? 'q' : next.value.trim().toLowerCase().charAt(0);
    return 'ynsq'.includes(answer) ? answer : ask();
  };

  const decisions: Decision[] = [];
  /** Each verdict is written at once, so that stopping loses none. Gives the answer that ended the gap. */
  const reviewGap = async (gap: Gap, place: string): Promise<string> => {
    for (const suggestion of gap.suggestions) {
      process.stderr.write(`\n${screenOf(gap, suggestion, place).join('\n')}\n`);
      const answer = await ask();
      if (answer === 'y' || answer === 'n') {
        const { path, symbol } = suggestion;
        decisions.push(
          ...(await decideLinks(
            session,
            [{ key: gap.requirement.key, path, symbol, verdict: answer === 'y' ? 'ACCEPTED' : 'REJECTED' }],
            markers,
          )),
        );
      }
      if (answer !== '' && answer !== 'n') return answer;
    }
    return '';
  };
  try {
    for (const [at, gap] of gaps.entries())
      if ((await reviewGap(gap, `${at + 1} of ${gaps.length}`)) === 'q') break;
  } finally {
    input.close();
  }
  process.stderr.write('\n');
  return decisionReport(session, decisions, markers);
}

function screenOf({ requirement, role }: Gap, suggestion: Suggestion, place: string): string[] {
  const columns = Math.max(process.stderr.columns || 120, 60);
  const leftWidth = Math.floor(columns * 0.4);
  const left = [requirement.title, '', ...(requirement.body ?? '').split('\n')].flatMap((line) =>
    wrapped(line, leftWidth),
  );
  const right = (suggestion.code ?? '')
    .split('\n')
    .map((line) => wrapped(line.replaceAll('\t', '  '), columns - leftWidth - 3)[0] ?? '');
  const rows = Array.from({ length: Math.min(Math.max(left.length, right.length), MOST_ROWS) }, (_, at) => {
    const text = left[at] ?? '';
    return `${text}${' '.repeat(Math.max(leftWidth - stringWidth(text), 0))} ${style.faint('│')} ${right[at] ?? ''}`;
  });
  return [
    `${style.strong(printable(requirement.key))} lacks ${ROLE_WORDS[role] === 'code' ? 'code' : 'a test'} (${place})`,
    `${style.strong(unitText(suggestion))}, line ${suggestion.line}: ${suggestion.score.toFixed(2)}${suggestion.confident ? ', confident' : ''}  ${style.faint(groundsText(suggestion))}`,
    ...rows,
  ];
}

/** Breaks between words, and within one that is too long or is in a script without spaces. */
function wrapped(line: string, width: number): string[] {
  const rows = [''];
  for (const piece of printable(line).match(/[!-~]{1,20}|[^]/gu) ?? []) {
    const last = rows.at(-1) ?? '';
    if (stringWidth(last + piece) <= width) rows[rows.length - 1] = last + piece;
    else rows.push(piece.trimStart());
  }
  return rows;
}
