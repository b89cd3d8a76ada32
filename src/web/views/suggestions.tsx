import type { ResultOf } from 'gql.tada';
import { useEffect, useState, type ReactNode } from 'react';
import { useAction, useAsk, useScope } from '../data/ask.js';
import { graphql, PAGE } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { ItemLink } from '../parts/item.js';
import { Markdown } from '../parts/markdown.js';
import { Empty, Failure, Page, Panel } from '../parts/page.js';
import { Pager, usePaging } from '../parts/pager.js';
import { State } from '../parts/state.js';

const GAPS = graphql(
  `query LinkGaps($slug: String!, $at: Int, $key: String, $first: Int, $after: String, $last: Int, $before: String) {
  project(slug: $slug, at: $at) {
    linkGaps(key: $key, first: $first, after: $after, last: $last, before: $before) {
      totalCount
      pageInfo { ...Page }
      nodes {
        role
        requirement { key kind name title body }
        suggestions { path symbol line score confident words touched code }
      }
    }
  }
}`,
  [PAGE],
);
const DECIDE = graphql(
  `mutation DecideLink($input: DecideLinksInput!) { decideLinks(input: $input) { key } }`,
);

type Gap = NonNullable<ResultOf<typeof GAPS>['project']>['linkGaps']['nodes'][number];
type Verdict = 'ACCEPTED' | 'REJECTED';

/** Runs the action of a key that is pressed anywhere but in a field or a dialog. */
function useKeys(actions: Readonly<Record<string, (() => void) | undefined>>): void {
  useEffect(() => {
    const onKeyDown = ({ key, target, metaKey, ctrlKey, altKey, repeat }: KeyboardEvent): void => {
      const isTyping = target instanceof Element && target.closest('input, textarea, select, dialog');
      if (!isTyping && !metaKey && !ctrlKey && !altKey && !repeat) actions[key]?.();
    };
    document.addEventListener('keydown', onKeyDown);
    return () => document.removeEventListener('keydown', onKeyDown);
  });
}

function Review({ gaps }: { gaps: readonly Gap[] }): ReactNode {
  const { slug, pinned } = useScope();
  const action = useAction();
  const [[at, choice], setPlace] = useState([0, 0] as [number, number]);
  const [verdicts, setVerdicts] = useState<Readonly<Record<string, Verdict>>>({});
  const { requirement, role, suggestions } = gaps[at] as Gap;
  const suggestion = suggestions[choice];
  const verdict = verdicts[`${at} ${choice}`];

  const toGap = (index: number) => (gaps[index] ? () => setPlace([index, 0]) : undefined);
  const toChoice = (index: number) => (suggestions[index] ? () => setPlace([at, index]) : undefined);
  const decide = (given: Verdict) => {
    if (!suggestion || pinned || action.running) return undefined;
    const decisions = [
      { key: requirement.key, path: suggestion.path, symbol: suggestion.symbol, verdict: given },
    ];
    return () =>
      void action.run(DECIDE, { input: { project: slug, decisions } }).then((done) => {
        if (!done) return;
        setVerdicts({ ...verdicts, [`${at} ${choice}`]: given });
        ((given === 'REJECTED' && toChoice(choice + 1)) || toGap(at + 1))?.();
      });
  };
  const commands = [
    ['y', 'Accept', decide('ACCEPTED')],
    ['n', 'Reject', decide('REJECTED')],
    ['k', 'Previous suggestion', toChoice(choice - 1)],
    ['j', 'Next suggestion', toChoice(choice + 1)],
    ['h', 'Previous gap', toGap(at - 1)],
    ['l', 'Next gap', toGap(at + 1)],
  ] as const;
  useKeys(Object.fromEntries(commands.map(([key, , run]) => [key, run])));

  return (
    <>
      <div className="controls">
        {commands.map(([key, label, run]) => (
          <button key={key} onClick={run} disabled={!run} aria-keyshortcuts={key}>
            {label} <kbd aria-hidden>{key}</kbd>
          </button>
        ))}
      </div>
      <Failure error={action.error} />
      <div className="columns even" aria-live="polite">
        <Panel
          title={role === 'CODE' ? 'Lacks code' : 'Lacks a test'}
          aside={`${at + 1} of ${gaps.length} on this page`}
        >
          <div className="next">
            <strong>
              <ItemLink item={requirement} />
            </strong>
            {requirement.body && <Markdown text={requirement.body} />}
          </div>
        </Panel>
        <Panel title="Suggestion" aside={suggestion && `${choice + 1} of ${suggestions.length}`}>
          {suggestion ? (
            <div className="next">
              <strong>{suggestion.symbol ?? 'The whole file'}</strong>
              <code>
                {suggestion.path}:{suggestion.line}
              </code>
              <span className="quiet">
                Score {suggestion.score.toFixed(2)}
                {suggestion.confident && ', confident'} · {suggestion.words.join(', ')}
                {suggestion.touched && ' · touched by its work'}
              </span>
              {verdict && (
                <State outlook={verdict === 'ACCEPTED' ? 'GOOD' : 'BAD'}>
                  {verdict === 'ACCEPTED' ? 'Accepted' : 'Rejected'}
                </State>
              )}
              <pre className="excerpt" tabIndex={0}>
                {suggestion.code}
              </pre>
            </div>
          ) : (
            <Empty title="Nothing fits">If this requirement is said to be done, it is worth a look.</Empty>
          )}
        </Panel>
      </div>
    </>
  );
}

export function Suggestions(): ReactNode {
  const { revision, pinned } = useScope();
  // Each accepted link makes a revision. The list stays as it was, so that nothing moves under the reader's keys.
  const [first] = useState(revision);
  const answer = useAsk(
    GAPS,
    { key: usePlace().get('key'), ...usePaging(50) },
    { at: pinned ? revision : first },
  );
  if (answer.error?.graphQLErrors[0]?.extensions.needs === 'SOURCE_FILES') {
    return (
      <Page title="Suggested links" answer={{ ...answer, error: undefined, project: {} }}>
        {() => (
          <Empty title="This server does not have the source files">
            Run <code>trk serve</code> or <code>trk suggest --review</code> in the repository.
          </Empty>
        )}
      </Page>
    );
  }
  return (
    <Page
      title="Suggested links"
      lead="A suggestion counts for nothing until it is accepted. Verdicts go in trk.links, for you to commit."
      answer={answer}
    >
      {({ linkGaps }) =>
        linkGaps.nodes.length === 0 ? (
          <Empty title="No requirement lacks code or tests" />
        ) : (
          <>
            <Review key={`${linkGaps.pageInfo.startCursor} ${linkGaps.nodes.length}`} gaps={linkGaps.nodes} />
            <Pager list={linkGaps} />
          </>
        )
      }
    </Page>
  );
}
