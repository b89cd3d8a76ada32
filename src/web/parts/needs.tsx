import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { graphql } from '../data/graphql.js';
import { KeyLink } from './item.js';

export const NEED = graphql(`fragment Needed on Need { key name category met reason item { key } }`);

/** A need may name something that does not exist yet, and so has no page. */
export function NeedName({ need }: { need: ResultOf<typeof NEED> }): ReactNode {
  return need.item ? <KeyLink itemKey={need.key}>{need.name}</KeyLink> : <span>{need.name}</span>;
}
