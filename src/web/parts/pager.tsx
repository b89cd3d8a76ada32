import type { ReactNode } from 'react';
import type { PageInfo } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { figure } from './words.js';

export interface Paging {
  readonly first?: number;
  readonly after?: string;
  readonly last?: number;
  readonly before?: string;
}

const paramsOf = (name?: string): [string, string] =>
  name ? [`${name}.after`, `${name}.before`] : ['after', 'before'];

/** The variables for the page of a list that the URL names. A view with several lists gives each a name. */
export function usePaging(size: number, name?: string): Paging {
  const [after, before] = paramsOf(name).map(usePlace().get);
  return before ? { last: size, before } : { first: size, after };
}

export interface List {
  readonly totalCount: number;
  readonly pageInfo: PageInfo;
  readonly nodes: readonly unknown[];
}

export function Pager({
  list: { totalCount, pageInfo, nodes },
  name,
}: {
  list: List;
  name?: string;
}): ReactNode {
  const place = usePlace();
  const [after, before] = paramsOf(name);
  if (nodes.length === totalCount) return null;
  const step = (label: string, enabled: boolean, params: Record<string, string | null>): ReactNode => (
    <a
      className="button"
      role="link"
      aria-disabled={!enabled}
      href={enabled ? place.but({ [after]: null, [before]: null, ...params }) : undefined}
    >
      {label}
    </a>
  );
  return (
    <nav className="pager" aria-label={`Pages of ${name ?? 'the list'}`}>
      <span className="quiet">
        {figure(nodes.length)} of {figure(totalCount)}
      </span>
      {step('First', pageInfo.hasPreviousPage, {})}
      {step('Previous', pageInfo.hasPreviousPage, { [before]: pageInfo.startCursor })}
      {step('Next', pageInfo.hasNextPage, { [after]: pageInfo.endCursor })}
    </nav>
  );
}
