import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { graphql, type Enum } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { KeyLink, SourceLink } from './item.js';
import { SEVERITY_OUTLOOKS, State } from './state.js';
import { withCode } from './with-code.js';
import { figure, words } from './words.js';

export const FINDING = graphql(
  `fragment Found on Finding { check severity message fix item { key } source { path line } }`,
);

export function FindingList({ findings }: { findings: readonly ResultOf<typeof FINDING>[] }): ReactNode {
  return (
    <ul className="rows">
      {findings.map(({ check, severity, message, fix, item, source }, at) => (
        <li key={at} className="finding">
          <State outlook={SEVERITY_OUTLOOKS[severity]}>{words(severity)}</State>
          <div>
            <div>{withCode(message)}</div>
            {fix && <div className="quiet">{withCode(fix)}</div>}
            <div className="facts key">
              <span>{check}</span>
              {item && <KeyLink itemKey={item.key} />}
              <SourceLink source={source} />
            </div>
          </div>
        </li>
      ))}
    </ul>
  );
}

interface CountsProps {
  readonly counts: readonly { check: string; severity: Enum<'Severity'>; count: number }[];
  readonly chosen?: string;
  readonly className: string;
}

export function CheckCounts({ counts, chosen, className }: CountsProps): ReactNode {
  const place = usePlace();
  return (
    <ul className={className}>
      {counts.map(({ check, severity, count }) => (
        <li key={check + severity} className="spread" aria-current={check === chosen}>
          <a href={place.to('findings', { check })} title={words(severity)}>
            <State outlook={SEVERITY_OUTLOOKS[severity]}>{words(check)}</State>
          </a>
          <span className="figure">{figure(count)}</span>
        </li>
      ))}
    </ul>
  );
}
