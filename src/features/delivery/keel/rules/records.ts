import { type Finding } from '../../../../model/finding.js';
import { textField, type Item } from '../../../../model/item.js';
import { nameOf } from '../../../../model/keys.js';
import { finding } from '../../checks.js';
import { allOf, epicOf, storiesOf, textsIn } from '../../hierarchy.js';
import { factsOf, isAt } from '../../stages.js';
import { has, type ItemCheck } from './rule.js';

export const briefComplete: ItemCheck = (_, bearing) => {
  const empty = factsOf(bearing)?.empty ?? [];
  if (empty.length === 0) return [];
  return [
    finding(
      'MISSING_SECTION',
      bearing,
      `The brief of ${bearing.key} has nothing under ${empty.join(', ')}.`,
      'Write those sections in its BRIEF.md.',
    ),
  ];
};

function incomplete(bearing: Item, what: string, fix: string): Finding {
  return finding(
    'INCOMPLETE_BEARING',
    bearing,
    `${bearing.key} is ${bearing.status}, but has no ${what}.`,
    fix,
  );
}

export const recommended: ItemCheck = (_, bearing) =>
  has(bearing, 'ASSESSMENT.md') && !factsOf(bearing)?.recommended
    ? [
        incomplete(
          bearing,
          'ticked recommendation',
          'Tick one box under "Recommendation" in its ASSESSMENT.md.',
        ),
      ]
    : [];

export const bearingComplete: ItemCheck = (graph, bearing) => {
  const lacking = (isLacking: boolean, what: string, fix: string): Finding[] =>
    isLacking ? [incomplete(bearing, what, fix)] : [];
  const lacksKey = (key: string, applies: boolean, example: string): Finding[] =>
    lacking(
      applies && !textField(bearing, key),
      key,
      `Add a line such as "${key}: ${example}" to its front matter.`,
    );
  const hasSurvey = has(bearing, 'SURVEY.md') || has(bearing, 'EVIDENCE.md');
  const hasEpic =
    graph.item(`epic:${nameOf(bearing.key)}`) !== undefined ||
    graph.referrers(bearing.key, 'serves', 'epic').length > 0;
  return [
    ...lacking(
      isAt(bearing, 'evaluating', 'ready') && !hasSurvey,
      'survey',
      'Write SURVEY.md beside its README.',
    ),
    ...lacking(
      isAt(bearing, 'ready') && !has(bearing, 'ASSESSMENT.md'),
      'assessment',
      'Write ASSESSMENT.md beside its README.',
    ),
    ...(isAt(bearing, 'ready', 'laid') ? recommended(graph, bearing) : []),
    ...lacksKey('laid_at', isAt(bearing, 'laid'), '2026-03-31T09:00:00'),
    ...lacking(
      isAt(bearing, 'laid') && !hasEpic,
      'epic',
      'Name it under `bearing` in the front matter of the epic that it became.',
    ),
    ...lacksKey('decline_reason', isAt(bearing, 'declined'), 'It costs too much'),
    ...lacksKey('created_at', true, '2026-03-31T09:00:00'),
  ];
};

/** An ADR governs the stories that name it, and the epics that its `context` or `applies-to` names. */
export const decidedInTime: ItemCheck = (graph, adr) => {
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
