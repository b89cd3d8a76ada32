import type { ResultOf } from 'gql.tada';
import { useState, type ReactNode } from 'react';
import { graphql } from '../../data/graphql.js';
import { toggled } from '../../data/place.js';

export const QUESTION = graphql(`fragment Asked on BoardQuestion {
  __typename id question
  ... on MultipleChoiceQuestion { choices allowMulti }
  ... on FreeformQuestion { placeholder validationHint }
}`);

interface Props {
  readonly question: ResultOf<typeof QUESTION>;
  readonly disabled: boolean;
  readonly answer: (text: string) => void;
}

export function Question({ question, disabled, answer }: Props): ReactNode {
  const [text, setText] = useState('');
  const [ticked, setTicked] = useState<string[]>([]);
  const buttons = (choices: readonly string[]): ReactNode =>
    choices.map((choice) => (
      <button key={choice} onClick={() => answer(choice)}>
        {choice}
      </button>
    ));
  const submit = (value: string): ReactNode => (
    <button className="primary" disabled={value.trim() === ''} onClick={() => answer(value)}>
      Answer
    </button>
  );

  const controls = (): ReactNode => {
    switch (question.__typename) {
      case 'BooleanQuestion':
        return buttons(['Yes', 'No']);
      case 'MultipleChoiceQuestion':
        if (!question.allowMulti) return buttons(question.choices);
        return (
          <>
            {question.choices.map((choice) => (
              <label key={choice} className="field">
                <input
                  type="checkbox"
                  checked={ticked.includes(choice)}
                  onChange={() => setTicked(toggled(ticked, choice))}
                />
                {choice}
              </label>
            ))}
            {submit(question.choices.filter((choice) => ticked.includes(choice)).join(', '))}
          </>
        );
      case 'FreeformQuestion':
        return (
          <>
            <textarea
              aria-label="Your answer"
              rows={2}
              placeholder={question.placeholder ?? ''}
              value={text}
              onChange={({ target }) => setText(target.value)}
            />
            {submit(text)}
            <span className="quiet">{question.validationHint}</span>
          </>
        );
    }
  };
  return (
    <fieldset className="panel question" disabled={disabled}>
      <legend>{question.question}</legend>
      <div className="controls">{controls()}</div>
    </fieldset>
  );
}
