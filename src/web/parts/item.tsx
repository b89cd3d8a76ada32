import type { ReactNode } from 'react';
import { useMark } from '../data/comparison.js';
import type { Brief } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Standing } from './state.js';
import { withCode } from './with-code.js';
import { figure } from './words.js';

/** How an item differs from the revision that is compared with, if it does. */
export function Mark({ itemKey }: { itemKey: string }): ReactNode {
  const mark = useMark(itemKey);
  return mark && <span className="mark">{mark}</span>;
}

export function KeyLink({ itemKey, children }: { itemKey: string; children?: ReactNode }): ReactNode {
  return (
    <a href={usePlace().to('item', { key: itemKey })} title={itemKey}>
      {children ?? itemKey}
    </a>
  );
}

export function ItemLink({ item }: { item: Omit<Brief, 'standing'> }): ReactNode {
  return (
    <span className="item-link">
      <KeyLink itemKey={item.key}>{withCode(item.title || item.name)}</KeyLink>{' '}
      {item.title !== item.name && <span className="key">{item.name}</span>} <Mark itemKey={item.key} />
    </span>
  );
}

export function ItemList({
  items,
  total = items.length,
}: {
  items: readonly Brief[];
  total?: number;
}): ReactNode {
  return (
    <ul className="rows">
      {items.map((item) => (
        <li key={item.key} className="spread">
          <ItemLink item={item} />
          <Standing item={item} />
        </li>
      ))}
      {total > items.length && <li className="quiet">and {figure(total - items.length)} more</li>}
    </ul>
  );
}

export function SourceLink({ source }: { source: { path: string; line: number } | null }): ReactNode {
  const place = usePlace();
  return (
    source && (
      <a className="key" href={place.to('items', { path: source.path })} title="The items of this file">
        {source.path}:{source.line}
      </a>
    )
  );
}
