import { finding } from '../../model/finding.js';
import { textField } from '../../model/item.js';
import { nameOf } from '../../model/keys.js';
import { factsOf, isAt } from '../stages.js';
import { allOf, epicOf, storiesOf, textsIn } from '../structure.js';
import { has, type Rule } from './rule.js';

export const briefComplete: Rule = (_, bearing) => {
  const empty = factsOf(bearing)?.empty ?? [];
  if (empty.length === 0) return [];
  return [
    finding(
      'MISSING_SECTION',
      bearing,
      `The brief of ${bearing.key} has nothing under ${empty.join(', ')}.`,
      'Write it.',
    ),
  ];
};

export const bearingComplete: Rule = (graph, bearing) => {
  const assessed = has(bearing, 'ASSESSMENT.md');
  const lacks = {
    survey:
      isAt(bearing, 'evaluating', 'ready') && !has(bearing, 'SURVEY.md') && !has(bearing, 'EVIDENCE.md'),
    assessment: isAt(bearing, 'ready') && !assessed,
    'ticked recommendation': isAt(bearing, 'ready', 'laid') && assessed && !factsOf(bearing)?.recommended,
    laid_at: isAt(bearing, 'laid') && !textField(bearing, 'laid_at'),
    epic:
      isAt(bearing, 'laid') &&
      !graph.item(`epic:${nameOf(bearing.key)}`) &&
      graph.referrers(bearing.key, 'serves', 'epic').length === 0,
    decline_reason: isAt(bearing, 'declined') && !textField(bearing, 'decline_reason'),
  };
  const undated = textField(bearing, 'created_at')
    ? []
    : [finding('INCOMPLETE_BEARING', bearing, `${bearing.key} has no created_at.`, 'Supply it.')];
  return Object.entries(lacks)
    .flatMap(([what, lacking]) =>
      lacking
        ? finding(
            'INCOMPLETE_BEARING',
            bearing,
            `${bearing.key} is ${bearing.status}, but has no ${what}.`,
            'Supply it.',
          )
        : [],
    )
    .concat(undated);
};

/** An ADR governs the stories that name it, and the epics that its `context` or `applies-to` names. */
export const decidedInTime: Rule = (graph, adr) => {
  if (!isAt(adr, 'proposed')) return [];
  const named = [...textsIn(adr, 'context'), ...textsIn(adr, 'applies-to')];
  return allOf(graph, 'voyage')
    .filter((voyage) => isAt(voyage, 'in-progress'))
    .filter(
      (voyage) =>
        named.includes('all') ||
        named.includes(nameOf(epicOf(graph, voyage)?.key ?? '')) ||
        storiesOf(graph, voyage).some(({ key }) => graph.link('decides', adr.key, key)),
    )
    .map(({ key }) =>
      finding(
        'UNDECIDED_ADR',
        adr,
        `${adr.key} is only proposed, but ${key} is in progress.`,
        'Accept or reject it.',
      ),
    );
};
