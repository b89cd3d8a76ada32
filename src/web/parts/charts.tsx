import type { ReactNode } from 'react';
import type { Enum } from '../data/graphql.js';
import { COVERAGE_OUTLOOKS } from './state.js';
import { measure, percent, words } from './words.js';

export function Meter({ value }: { value: number | null }): ReactNode {
  return (
    <span className="meter">
      <span className="bar" aria-hidden>
        <i data-outlook={value === 100 ? 'GOOD' : 'UNDER_WAY'} style={{ width: `${value ?? 0}%` }} />
      </span>
      <span className="figure">{percent(value)}</span>
    </span>
  );
}

export type StateCounts = readonly { readonly state: Enum<'CoverageState'>; readonly count: number }[];

/** The states that some requirement has, best first. */
export function presentStates(states: StateCounts): StateCounts {
  return Object.keys(COVERAGE_OUTLOOKS).flatMap((name) =>
    states.filter(({ state, count }) => state === name && count > 0),
  );
}

export function StateBar({ states }: { states: StateCounts }): ReactNode {
  const present = presentStates(states);
  const text = present.map(({ state, count }) => `${count} ${words(state)}`).join(', ') || 'No requirements';
  return (
    <span className="bar stacked" role="img" aria-label={text} title={text}>
      {present.map(({ state, count }) => (
        <i
          key={state}
          data-state={state}
          data-outlook={COVERAGE_OUTLOOKS[state]}
          style={{ flexGrow: count }}
        />
      ))}
    </span>
  );
}

interface LineProps {
  readonly label: string;
  /** Oldest first. */
  readonly values: readonly number[];
  /** Drawn as dashed lines. */
  readonly bounds?: readonly number[];
}

export function Sparkline({ label, values, bounds = [] }: LineProps): ReactNode {
  const [low, high] = [Math.min(...values, ...bounds), Math.max(...values, ...bounds)];
  const x = (at: number): number => (values.length === 1 ? 154 : 6 + (at * 148) / (values.length - 1));
  const y = (value: number): number => (high === low ? 22 : 38 - ((value - low) * 32) / (high - low));
  const text = `${label}: ${values.map(measure).join(', ')}`;
  return (
    <svg className="sparkline" viewBox="0 0 160 44" role="img" aria-label={text}>
      <title>{text}</title>
      {bounds.map((bound, at) => (
        <path key={at} className="bound" d={`M0 ${y(bound)}H160`} />
      ))}
      <polyline points={values.map((value, at) => `${x(at)},${y(value)}`).join(' ')} />
      {values.map((value, at) => (
        <circle key={at} cx={x(at)} cy={y(value)} r={at === values.length - 1 ? 3 : 1.5} />
      ))}
    </svg>
  );
}
