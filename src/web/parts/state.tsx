import type { ReactNode } from 'react';
import type { Brief, Enum } from '../data/graphql.js';
import { words } from './words.js';

export type Outlook = Enum<'Outlook'>;

const RING = 'M8 2.5a5.5 5.5 0 1 0 0 11a5.5 5.5 0 1 0 0-11';

/** Each outlook has a shape of its own, so that none is told by colour alone. */
const SHAPES: Record<Outlook, ReactNode> = {
  GOOD: <path d="M3 8.5l3.5 3.5 6.5-7.5" />,
  UNDER_WAY: (
    <>
      <path d={RING} />
      <path d="M8 2.5a5.5 5.5 0 0 1 0 11z" fill="currentColor" />
    </>
  ),
  WAITING: <path d={RING} />,
  DOUBTFUL: <path d="M8 2l6.5 11.5h-13zM8 6.5v3M8 11.4v.2" />,
  BAD: <path d="M3.5 3.5l9 9M12.5 3.5l-9 9" />,
  DROPPED: <path d="M3 8h10" />,
};

export function Glyph({ outlook }: { outlook: Outlook }): ReactNode {
  return (
    <svg className="glyph" data-outlook={outlook} viewBox="0 0 16 16" aria-hidden>
      {SHAPES[outlook]}
    </svg>
  );
}

export function State({ outlook, children }: { outlook: Outlook; children: ReactNode }): ReactNode {
  return (
    <span className="state" data-outlook={outlook}>
      <Glyph outlook={outlook} />
      {children}
    </span>
  );
}

export function Standing({ item: { standing } }: { item: Pick<Brief, 'standing'> }): ReactNode {
  return standing && <State outlook={standing.outlook}>{standing.label}</State>;
}

export const COVERAGE_OUTLOOKS: Record<Enum<'CoverageState'>, Outlook> = {
  VERIFIED: 'GOOD',
  IMPLEMENTED: 'GOOD',
  CLAIMED: 'DOUBTFUL',
  PLANNED: 'UNDER_WAY',
  UNPLANNED: 'WAITING',
  FAILING: 'BAD',
};

export function CoverageState({ state }: { state: Enum<'CoverageState'> | null }): ReactNode {
  return state ? (
    <State outlook={COVERAGE_OUTLOOKS[state]}>{words(state)}</State>
  ) : (
    <State outlook="DROPPED">not counted</State>
  );
}

export const SEVERITY_OUTLOOKS: Record<Enum<'Severity'>, Outlook> = {
  ERROR: 'BAD',
  WARNING: 'DOUBTFUL',
  INFO: 'WAITING',
};
