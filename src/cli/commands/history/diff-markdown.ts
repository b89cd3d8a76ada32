import { percentText, placeText, printable } from '../../../client/wording.js';
import { counted } from '../../../model/lists.js';
import type { DiffSummary } from './diff.js';

/** A comment on a pull request has a size limit, and a reader. */
const MOST_ROWS = 50;

/** Text stays text: no markup, and no mention or link that would notify someone. */
function text(written: string): string {
  return printable(written)
    .replace(/[\\`*_[\]<>|~&$]/g, '\\$&')
    .replace(/@|#(?=\d)|:(?=\/\/)/g, '$&&#8203;');
}

function block(title: string, total: number, head: readonly string[], rows: readonly string[]): string[] {
  const more = total > MOST_ROWS ? ['', `… and ${total - MOST_ROWS} more.`] : [];
  return total === 0 ? [] : ['', `### ${title}`, '', ...head, ...rows.slice(0, MOST_ROWS), ...more];
}

const row = (...cells: string[]): string => `| ${cells.join(' | ')} |`;
const header = (...names: string[]): string[] => [row(...names), row(...names.map(() => '---'))];

export function diffMarkdown(base: string, summary: DiffSummary): string[] {
  const {
    coverageBefore: before,
    coverageAfter: after,
    regressions,
    requirements,
    useCases,
    newFindings,
  } = summary;
  const tally = ({ covered, total, percent }: typeof before): string =>
    `${percentText(percent)} (${covered}/${total})`;
  const state = (name: string | null): string => name?.toLowerCase() ?? '–';
  const changes = [
    `${counted(summary.items.totalCount, 'item')} and ${counted(summary.links.totalCount, 'link')} changed`,
    ...(summary.resolvedFindings.totalCount > 0
      ? [`${counted(summary.resolvedFindings.totalCount, 'finding')} resolved`]
      : []),
  ];
  return [
    `## Traceability against ${text(base)}`,
    '',
    `Coverage ${tally(before) === tally(after) ? `stays at **${tally(after)}**` : `goes from ${tally(before)} to **${tally(after)}**`}. ${changes.join(', ')}.`,
    ...block(
      'Regressions',
      regressions.length,
      [],
      regressions.map((each) => `- ${text(each)}`),
    ),
    ...block(
      'Requirements',
      requirements.totalCount,
      header('Requirement', 'Before', 'After'),
      requirements.nodes.map((each) =>
        row(text(each.requirement.key), state(each.before), state(each.after)),
      ),
    ),
    ...block(
      'Use cases',
      useCases.totalCount,
      header('Use case', 'Before', 'After', 'Missing'),
      useCases.nodes.map((each) =>
        row(
          text(`${each.useCase.key} ${each.useCase.title}`),
          percentText(each.before?.percent ?? null),
          percentText(each.after?.percent ?? null),
          text(each.after?.missing.map(({ name, reason }) => `${name}: ${reason}`).join('; ') ?? ''),
        ),
      ),
    ),
    ...block(
      'Cases to run again',
      summary.casesToRun.totalCount,
      [],
      summary.casesToRun.nodes.map(({ reference }) => `- ${text(reference)}`),
    ),
    ...block(
      'New findings',
      newFindings.totalCount,
      [],
      newFindings.nodes.map(
        ({ severity, message, source }) =>
          `- **${severity.toLowerCase()}** ${text(`${message}${source ? ` (${placeText(source)})` : ''}`)}`,
      ),
    ),
  ];
}
