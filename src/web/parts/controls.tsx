import { useEffect, useState, type ReactNode } from 'react';
import { usePlace } from '../data/place.js';
import { capital, words } from './words.js';

const TYPING_PAUSE = 200;

interface ChoiceProps {
  readonly label: string;
  readonly param: string;
  /** Each a value and its label. */
  readonly options: readonly (readonly [string, string])[];
  /** What holds when the URL says nothing. */
  readonly fallback?: string;
}

/** A choice that is kept in the URL. */
export function Choice({ label, param, options, fallback = '' }: ChoiceProps): ReactNode {
  const place = usePlace();
  const value = place.get(param) ?? fallback;
  return (
    <label className="field">
      <span>{label}</span>
      <select
        value={value}
        onChange={({ target }) => place.set({ [param]: target.value === fallback ? null : target.value })}
      >
        {options.map(([each, text]) => (
          <option key={each} value={each}>
            {text}
          </option>
        ))}
        {!options.some(([each]) => each === value) && <option value={value}>{value}</option>}
      </select>
    </label>
  );
}

/** A text that is kept in the URL, once the typing pauses. */
export function TextFilter({ label, param }: { label: string; param: string }): ReactNode {
  const { get, set } = usePlace();
  const [typed, setTyped] = useState<string>();
  useEffect(() => {
    if (typed === undefined) return;
    const timer = setTimeout(() => {
      set({ [param]: typed });
      setTyped(undefined);
    }, TYPING_PAUSE);
    return () => clearTimeout(timer);
  }, [typed, param, set]);
  return (
    <label className="field">
      <span>{label}</span>
      <input
        type="search"
        value={typed ?? get(param) ?? ''}
        onChange={({ target }) => setTyped(target.value)}
      />
    </label>
  );
}

/** The value of a parameter, if it is one of these. */
export function oneOf<Value extends string>(
  values: readonly Value[],
  text: string | undefined,
): Value | undefined {
  return values.find((value) => value === text);
}

export const listOf = <Value,>(value: Value | undefined): Value[] | undefined =>
  value === undefined ? undefined : [value];

/** The values of an enum as options, after one for no filter. */
export const anyOf = (values: readonly string[]): [string, string][] => [
  ['', 'Any'],
  ...values.map((value): [string, string] => [value, capital(words(value))]),
];
