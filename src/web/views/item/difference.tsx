import type { ResultOf } from 'gql.tada';
import type { ReactNode } from 'react';
import { useAsk } from '../../data/ask.js';
import { graphql } from '../../data/graphql.js';
import { Await, Empty, Panel } from '../../parts/page.js';
import { diffLines } from './line-diff.js';

const CONTENT = graphql(`query Content($slug: String!, $at: Int, $key: String!) {
  project(slug: $slug, at: $at) { item(key: $key) { title status fields body } }
}`);

type Content = NonNullable<NonNullable<ResultOf<typeof CONTENT>['project']>['item']>;

function textOf({ title, status, fields, body }: Content): string {
  const named = Object.entries(fields).map(([name, value]) => `${name}: ${JSON.stringify(value)}`);
  return [`title: ${title}`, ...(status ? [`status: ${status}`] : []), ...named.sort(), '', body ?? ''].join(
    '\n',
  );
}

/** How an item differs from what it was at another revision. */
export function Difference({ item, from }: { item: Content & { key: string }; from: number }): ReactNode {
  const answer = useAsk(CONTENT, { key: item.key }, { at: from });
  return (
    <Panel title={`Compared with revision ${from}`}>
      <Await answer={answer}>
        {({ item: earlier }) => {
          if (!earlier) return <Empty title="It did not exist then" />;
          const lines = diffLines(textOf(earlier), textOf(item));
          if (lines.every(({ sign }) => sign === ' ')) return <Empty title="Its text is the same" />;
          return (
            <pre className="diff">
              {lines.map(({ sign, text }, at) => {
                const Tag = sign === '+' ? 'ins' : sign === '-' ? 'del' : 'span';
                return (
                  <Tag key={at}>
                    {sign} {text}
                  </Tag>
                );
              })}
            </pre>
          );
        }}
      </Await>
    </Panel>
  );
}
