import type { Card } from '../events.js';

const MAX_PROMPT_LENGTH = 500;
const JOINT = '. ';
const OUTCOME = 'Finish with outcome=SUCCESS if everything passes, or else outcome=FAIL';

export interface Brief {
  readonly goal: string;
  readonly constraints: string;
  readonly successCriteria: string;
  readonly cards: readonly Card[];
}

/** Fixed words, or users' text under a label. Only users' text is ever cut. */
type Part = string | readonly [label: string, text: string];

type Worker =
  'plan' | 'setup' | 'tdd' | 'implement' | 'verify' | 'scenario_test' | 'review_gate' | 'polish' | 'release';

/** What each phase of the pipeline is told to do. */
export function promptsFor({ goal, constraints, successCriteria, cards }: Brief): Record<Worker, string> {
  const titles = (...types: string[]): string =>
    cards
      .filter((card) => types.includes(card.card_type))
      .map((card) => card.title)
      .join('; ');
  const work: Part[] = [
    ['Tasks', titles('task')],
    ['Plans', titles('plan')],
  ];
  const criteria: Part = ['Success criteria', successCriteria];
  return {
    plan: prompt(
      ['Work out how to reach this goal', goal],
      ['Ideas', titles('idea', 'inspiration', 'vibes')],
      ['Limits', titles('constraint')],
      ['Constraints', constraints],
    ),
    setup: prompt(['Prepare the project, its tools and its dependencies for', goal]),
    tdd: prompt(
      ['Write tests, ahead of any code, for', goal],
      ...work,
      'See every new test fail before you go on',
    ),
    implement: prompt(['Build', goal], ...work, 'Add no more code than it takes to make the tests pass'),
    verify: prompt(
      ['Check the work on', goal],
      'Run the type checker, the linter, and the unit and integration tests',
      ['Decisions', titles('decision')],
      criteria,
      OUTCOME,
    ),
    scenario_test: prompt(
      ['Try out the work on', goal],
      'Use it from end to end with its real dependencies, and mock nothing',
      ['Assumptions', titles('assumption')],
      criteria,
      OUTCOME,
    ),
    review_gate: prompt(
      ['Look over the work on', goal],
      ['Open questions', titles('open_question')],
      'Approve it for release, or send it back to be fixed',
    ),
    polish: prompt('Deal with each point that the reviewer raised', ['Risks', titles('risk')]),
    release: prompt(['Package and ship', goal]),
  };
}

function prompt(...all: Part[]): string {
  const parts = all
    .filter((part) => typeof part === 'string' || part[1].trim() !== '')
    .map((part) =>
      typeof part === 'string'
        ? { words: part, text: [] }
        : { words: `${part[0]}: `, text: [...part[1].trim()] },
    );
  // The shortest text takes its share of the room first, and what it does not need goes to the longer ones.
  let room = MAX_PROMPT_LENGTH - parts.map(({ words }) => words).join(JOINT).length;
  parts
    .toSorted((a, b) => a.text.length - b.text.length)
    .forEach((part, done) => {
      part.text = part.text.slice(0, Math.floor(room / (parts.length - done)));
      room -= part.text.length;
    });
  return parts
    .map(({ words, text }) => words + text.join(''))
    .reduce((whole, next) => (whole === '' ? next : whole.replace(/\.$/, '') + JOINT + next), '');
}
