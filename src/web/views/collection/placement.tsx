import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { graphql } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { Mark } from '../../parts/item.js';
import { Standing } from '../../parts/state.js';
import { withCode } from '../../parts/with-code.js';
import { words } from '../../parts/words.js';

export const PLACEMENT = graphql(`fragment Placed on Placement {
  id itemKey kind title x y width height zIndex color visibility tags item { standing { label outlook } }
}`);

export type Placement = ResultOf<typeof PLACEMENT>;

export function PlacementCard({
  placement: { itemKey, kind, title, color, visibility, tags, item },
}: {
  placement: Placement;
}): ReactNode {
  const url = usePlace().to(kind === 'collection' ? 'collection' : 'item', { key: itemKey });
  return (
    <div className="placement" style={{ borderLeftColor: color ?? undefined }}>
      <a className="nodrag" href={url} title={itemKey}>
        {withCode(title)}
      </a>
      {visibility === 'NORMAL' && (
        <div className="facts">
          <span className="quiet">{words(kind)}</span>
          <Standing item={item} />
          <Mark itemKey={itemKey} />
          {tags.map((tag, at) => (
            <span key={at} className="chip">
              {tag}
            </span>
          ))}
        </div>
      )}
    </div>
  );
}
