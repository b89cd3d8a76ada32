import type { ReactNode } from 'react';
import { useAsk } from '../data/ask.js';
import { graphql, PAGE } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { anyOf, Choice, listOf, oneOf, TextFilter } from '../parts/controls.js';
import { CheckCounts, FINDING, FindingList } from '../parts/findings.js';
import { LAYERS } from '../parts/kinds.js';
import { Empty, Page, Panel } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { counted } from '../parts/words.js';

const FINDINGS = graphql(
  `query Findings(
  $slug: String!, $at: Int, $checks: [String!], $severities: [Severity!], $layers: [Layer!], $path: String,
  $first: Int, $after: String, $last: Int, $before: String
) {
  project(slug: $slug, at: $at) {
    findingCounts { check severity count }
    findings(
      filter: { checks: $checks, severities: $severities, layers: $layers, path: $path }
      first: $first, after: $after, last: $last, before: $before
    ) { totalCount pageInfo { ...Page } nodes { ...Found } }
  }
}`,
  [FINDING, PAGE],
);

const SEVERITIES = ['ERROR', 'WARNING', 'INFO'] as const;

export function Findings(): ReactNode {
  const place = usePlace();
  const chosen = place.get('check');
  const answer = useAsk(FINDINGS, {
    checks: listOf(chosen),
    severities: listOf(oneOf(SEVERITIES, place.get('severity'))),
    layers: listOf(oneOf(LAYERS, place.get('layer'))),
    path: place.get('path'),
    ...usePaging(50),
  });
  const controls = (
    <>
      <Choice label="Severity" param="severity" options={anyOf(SEVERITIES)} />
      <Choice label="Layer" param="layer" options={anyOf(LAYERS)} />
      <TextFilter label="File or folder" param="path" />
    </>
  );
  return (
    <Page
      title="Findings"
      lead="What is wrong or worth knowing, worst first, and how to put it right."
      controls={controls}
      answer={answer}
    >
      {({ findings, findingCounts }) =>
        findingCounts.length === 0 ? (
          <Empty title="Every check passes" />
        ) : (
          <div className="columns">
            <Panel title={counted(findings.totalCount, 'finding')}>
              {findings.totalCount === 0 && <Empty title="No finding matches">Try fewer filters.</Empty>}
              <FindingList findings={findings.nodes} />
              <Pager list={findings} />
            </Panel>
            <Panel title="By check" aside={chosen && <a href={place.to('findings')}>Show all</a>}>
              <CheckCounts className="rows" counts={findingCounts} chosen={chosen} />
            </Panel>
          </div>
        )
      }
    </Page>
  );
}
