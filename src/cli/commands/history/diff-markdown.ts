import { markdownBlock } from '../../markdown.js';
import { percentText, placeText } from '../../../client/wording.js';
import { counted } from '../../../model/lists.js';
import { markdownHeader, markdownRow, markdownText } from '../../markdown.js';
import type { DiffSummary } from './diff.js';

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
    `## Traceability against ${markdownText(base)}`,
    '',
    `Coverage ${tally(before) === tally(after) ? `stays at **${tally(after)}**` : `goes from ${tally(before)} to **${tally(after)}**`}. ${changes.join(', ')}.`,
    ...markdownBlock(
      'Regressions',
      regressions.length,
      [],
      regressions.map((each) => `- ${markdownText(each)}`),
    ),
    ...markdownBlock(
      'Requirements',
      requirements.totalCount,
      markdownHeader('Requirement', 'Before', 'After'),
      requirements.nodes.map((each) =>
        markdownRow(markdownText(each.requirement.key), state(each.before), state(each.after)),
      ),
    ),
    ...markdownBlock(
      'Use cases',
      useCases.totalCount,
      markdownHeader('Use case', 'Before', 'After', 'Missing'),
      useCases.nodes.map((each) =>
        markdownRow(
          markdownText(`${each.useCase.key} ${each.useCase.title}`),
          percentText(each.before?.percent ?? null),
          percentText(each.after?.percent ?? null),
          markdownText(each.after?.missing.map(({ name, reason }) => `${name}: ${reason}`).join('; ') ?? ''),
        ),
      ),
    ),
    ...markdownBlock(
      'Cases to run again',
      summary.casesToRun.totalCount,
      [],
      summary.casesToRun.nodes.map(({ reference }) => `- ${markdownText(reference)}`),
    ),
    ...markdownBlock(
      'New findings',
      newFindings.totalCount,
      [],
      newFindings.nodes.map(
        ({ severity, message, source }) =>
          `- **${severity.toLowerCase()}** ${markdownText(`${message}${source ? ` (${placeText(source)})` : ''}`)}`,
      ),
    ),
  ];
}
