import { invalid } from '../../../model/errors.js';
import type { Item } from '../../../model/item.js';
import { scoreOf } from './bearings.js';
import { isAt } from '../stages.js';

/** Ways of looking at a bearing. `$` stands for its title. */
export const PROPS = {
  newcomer: [
    'Explain $ to someone on their first day. Which word did you have to define?',
    'Who has this problem today, and what do they do about it?',
  ],
  skeptic: [
    'What would have to be true for $ to be a waste of time?',
    'Which single finding would make you drop it, and how cheaply can you look for it?',
  ],
  miniature: [
    'What is the version of $ that fits in one day?',
    'Which part could be done by hand for the first ten users?',
  ],
  postmortem: [
    'A year on, $ has failed. What is the first line of the report?',
    'Which step cannot be undone, and can it come last?',
  ],
  telescope: [
    'If $ works ten times better than hoped, what changes for its users?',
    'What does it make possible that is out of reach now?',
  ],
} as const;
export type Prop = keyof typeof PROPS;

export interface Prompt {
  readonly prop: string;
  readonly question: string;
}

/** The prop that presses on a bearing's weakest point. */
export function suggestedProp(bearing: Item): Prop {
  const { confidence, effort, risk, value } = scoreOf(bearing, 'CONSTRAINED');
  if (value === null) return isAt(bearing, 'exploring') ? 'newcomer' : 'skeptic';
  return (risk ?? 0) >= 4
    ? 'postmortem'
    : (confidence ?? 0) <= 2
      ? 'skeptic'
      : (effort ?? 0) >= 4
        ? 'miniature'
        : 'telescope';
}

export function promptsFor(bearing: Item, prop?: string | null, other?: Item): Prompt[] {
  const [ours, theirs] = [`"${bearing.title}"`, `"${other?.title}"`];
  if (other) {
    const questions = [
      `What do ${ours} and ${theirs} both assume?`,
      `If ${ours} were done, what would be left of ${theirs}?`,
      'Which one experiment would teach you about both?',
    ];
    return questions.map((question) => ({ prop: 'cross', question }));
  }
  if (prop && !Object.hasOwn(PROPS, prop))
    throw invalid(`There is no prop "${prop}". The props are ${Object.keys(PROPS).join(', ')}.`);
  return Object.entries(PROPS)
    .filter(([name]) => !prop || name === prop)
    .flatMap(([name, questions]) =>
      questions.map((question) => ({ prop: name, question: question.replace('$', () => ours) })),
    );
}
