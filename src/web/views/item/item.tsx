import type { ReactNode } from 'react';
import { useAsk, useScope } from '../../data/ask.js';
import { BRIEF, graphql, PAGE } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { FINDING, FindingList } from '../../parts/findings.js';
import { Mark, SourceLink } from '../../parts/item.js';
import { Markdown } from '../../parts/markdown.js';
import { Empty, Page, Panel } from '../../parts/page.js';
import { Pager, usePaging } from '../../parts/pager.js';
import { Standing } from '../../parts/state.js';
import { counted, moment, words } from '../../parts/words.js';
import { SpecRequirements } from '../coverage.js';
import { Difference } from './difference.js';
import { Links } from './links.js';
import { Particulars } from './particulars.js';
import { TraceGraph } from './trace-graph.js';

const ITEM = graphql(
  `query Item($slug: String!, $at: Int, $key: String!, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    item(key: $key) {
      ...Brief
      status body fields
      why: standing { reason }
      source { path line }
      findings(first: 20) { totalCount nodes { ...Found } }
      versions(first: $first, after: $after, last: $last, before: $before) {
        totalCount
        pageInfo { ...Page }
        nodes { commit { revision at actor summary } item { version status } }
      }
    }
  }
}`,
  [BRIEF, FINDING, PAGE],
);

function valueText(value: unknown, separator = '\n'): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value))
    return Object.entries(value)
      .map(([name, inner]) => `${name}: ${valueText(inner, ', ')}`)
      .join(separator);
  const isFlat = value.every((each) => typeof each !== 'object');
  return value
    .map((each) => valueText(each, ', '))
    .join(isFlat ? ', ' : separator === '\n' ? separator : '; ');
}

export function Item(): ReactNode {
  const place = usePlace();
  const { revision } = useScope();
  const key = place.get('key') ?? '';
  const answer = useAsk(ITEM, { key, ...usePaging(8, 'versions') });
  const found = answer.project?.item;
  const lead = found && (
    <>
      <div className="facts">
        <a className="chip" href={place.to('items', { kind: found.kind })}>
          {words(found.kind)}
        </a>
        <span className="key">{found.key}</span>
        {found.kind === 'collection' && (
          <a href={place.to('collection', { key: found.key })}>Open its canvas</a>
        )}
        {found.source ? (
          <SourceLink source={found.source} />
        ) : (
          <span className="key">made through the API</span>
        )}
      </div>
      <div className="facts">
        <Standing item={found} />
        <Mark itemKey={found.key} />
        {found.why?.reason}
      </div>
    </>
  );
  return (
    <Page title={found?.title ?? key} lead={lead} answer={answer}>
      {({ item }) => {
        if (!item)
          return (
            <Empty title={`There is no such item at revision ${revision}`}>
              Press <kbd>/</kbd> to search, or choose another revision.
            </Empty>
          );
        const fields = Object.entries({
          ...(item.status !== null && { status: item.status }),
          ...item.fields,
        });
        return (
          <>
            {place.compare !== undefined && <Difference item={item} from={place.compare} />}
            <div className="columns">
              <div className="stack">
                {item.findings.totalCount > 0 && (
                  <Panel title={counted(item.findings.totalCount, 'finding')}>
                    <FindingList findings={item.findings.nodes} />
                  </Panel>
                )}
                <Particulars item={item} />
                {item.body && (
                  <Panel title="Text">
                    <Markdown text={item.body} path={item.source?.path} />
                  </Panel>
                )}
              </div>
              {fields.length > 0 && (
                <Panel title="Fields">
                  <dl className="rows">
                    {fields.map(([name, value]) => (
                      <div key={name} className="category">
                        <dt className="quiet">{words(name)}</dt>
                        <dd>{valueText(value)}</dd>
                      </div>
                    ))}
                  </dl>
                </Panel>
              )}
            </div>
            <TraceGraph root={item} />
            {item.kind === 'spec' && (
              <Panel title="Requirements">
                <SpecRequirements specKey={item.key} />
              </Panel>
            )}
            <div className="columns">
              <Links itemKey={item.key} />
              <Panel title="History">
                <ol className="rows">
                  {item.versions.nodes.map(({ commit, item: then }) => (
                    <li key={commit.revision}>
                      <div className="spread">
                        <a
                          href={place.to('item', {
                            key: item.key,
                            at: commit.revision,
                            compare: commit.revision - 1,
                          })}
                        >
                          Version {then.version}: {commit.summary}
                        </a>
                        <span className="quiet">{then.status}</span>
                      </div>
                      <div className="quiet">
                        r{commit.revision} · {commit.actor} · {moment(commit.at)}
                      </div>
                    </li>
                  ))}
                </ol>
                <Pager list={item.versions} name="versions" />
              </Panel>
            </div>
          </>
        );
      }}
    </Page>
  );
}
