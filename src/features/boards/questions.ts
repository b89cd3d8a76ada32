import { invalid, TrkError } from '../../model/errors.js';
import { listed, unique } from '../../model/lists.js';
import { isUlid, type Question } from './events.js';

export interface NewQuestion {
  readonly type: Question['type'];
  readonly questionId?: string | null;
  readonly question: string;
  readonly default?: boolean | null;
  readonly choices?: readonly string[] | null;
  readonly allowMulti?: boolean | null;
  readonly placeholder?: string | null;
  readonly validationHint?: string | null;
}

const TYPE_OF_OPTION = {
  default: 'Boolean',
  choices: 'MultipleChoice',
  allowMulti: 'MultipleChoice',
  placeholder: 'Freeform',
  validationHint: 'Freeform',
} as const;

export function questionFrom(input: NewQuestion, newId: () => string): Question {
  for (const [option, type] of Object.entries(TYPE_OF_OPTION)) {
    const isGiven = (input[option as keyof typeof TYPE_OF_OPTION] ?? null) !== null;
    if (isGiven && type !== input.type)
      throw invalid(`\`${option}\` does not go with this type of question.`);
  }
  if (input.question.trim() === '') throw invalid('The question is empty.');
  const asked = { question_id: input.questionId ?? newId(), question: input.question };
  if (!isUlid(asked.question_id))
    throw invalid(
      `A question's id is a ULID, which "${asked.question_id}" is not. Leave it out to be given one.`,
    );

  switch (input.type) {
    case 'Boolean':
      return { type: 'Boolean', ...asked, default: input.default ?? undefined };
    case 'Freeform':
      return {
        type: 'Freeform',
        ...asked,
        placeholder: input.placeholder ?? undefined,
        validation_hint: input.validationHint ?? undefined,
      };
    case 'MultipleChoice': {
      const choices = input.choices?.map((choice) => choice.trim()) ?? [];
      if (choices.length === 0 || choices.includes('') || unique(choices).length < choices.length)
        throw invalid('A multiple-choice question needs `choices`, with none blank or repeated.');
      return { type: 'MultipleChoice', ...asked, choices, allow_multi: input.allowMulti ?? false };
    }
  }
}

/** The answer as the log records it. */
export function checkedAnswer(question: Question, written: string): string {
  const answer = written.trim();
  const refuse = (expected: string, details = {}): TrkError =>
    new TrkError('INVALID_ANSWER', `${JSON.stringify(written)} is not an answer. Give ${expected}.`, details);

  if (question.type === 'Boolean') {
    if (/^(yes|true)$/i.test(answer)) return 'Yes';
    if (/^(no|false)$/i.test(answer)) return 'No';
    throw refuse('Yes or No', { choices: ['Yes', 'No'] });
  }
  // An imported question may have no choices, and would block the board if nothing could answer it.
  if (question.type === 'Freeform' || question.choices.length === 0) {
    if (answer === '') throw refuse('some text');
    return written;
  }
  const choices = question.choices.map((choice) => choice.trim());
  if (question.allow_multi ? isSelection(answer, choices) : choices.includes(answer)) return answer;
  const quoted = choices.map((choice) => JSON.stringify(choice));
  const howMany = question.allow_multi ? 'one or more, joined by commas,' : 'one';
  throw refuse(`${howMany} of ${listed(quoted, 10)}`, { choices });
}

/** A choice may hold commas itself, so the answer cannot just be split at them. */
function isSelection(answer: string, choices: readonly string[]): boolean {
  const separator = /\s*,\s*/y;
  const starts = new Set([0]);
  for (const start of starts) {
    for (const choice of choices.filter((each) => answer.startsWith(each, start))) {
      separator.lastIndex = start + choice.length;
      if (separator.lastIndex === answer.length) return true;
      if (separator.test(answer)) starts.add(separator.lastIndex);
    }
  }
  return false;
}
