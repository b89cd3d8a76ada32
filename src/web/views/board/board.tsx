import { useState, type ReactNode } from 'react';
import { useAction, useAsk, useScope } from '../../data/ask.js';
import { graphql } from '../../data/graphql.js';
import { usePlace } from '../../data/place.js';
import { Markdown } from '../../parts/markdown.js';
import { Empty, Failure, Page, Panel } from '../../parts/page.js';
import { LANE, Lanes } from './lanes.js';
import { Question, QUESTION } from './question.js';

const BOARD = graphql(
  `query Board($slug: String!, $at: Int, $id: ID!) {
  project(slug: $slug, at: $at) {
    board(id: $id) {
      id title lastEventId undoDepth
      core { oneLiner goal description constraints successCriteria risks notes }
      lanes { ...Lane }
      pendingQuestion { ...Asked }
      transcript(last: 20) { totalCount nodes { sender content } }
    }
  }
}`,
  [LANE, QUESTION],
);

const CREATE = graphql(
  `mutation CreateCard($input: CreateCardInput!) { createCard(input: $input) { revision } }`,
);
const MOVE = graphql(`mutation MoveCard($input: MoveCardInput!) { moveCard(input: $input) { revision } }`);
const ANSWER = graphql(
  `mutation Answer($input: AnswerQuestionInput!) { answerQuestion(input: $input) { revision } }`,
);
const UNDO = graphql(`mutation Undo($input: UndoInput!) { undo(input: $input) { revision } }`);

const PARTS = [
  ['goal', 'Goal'],
  ['description', 'Description'],
  ['constraints', 'Constraints'],
  ['successCriteria', 'Success criteria'],
  ['risks', 'Risks'],
  ['notes', 'Notes'],
] as const;

export function Board(): ReactNode {
  const { slug, pinned } = useScope();
  const answer = useAsk(BOARD, { id: usePlace().get('key') ?? '' });
  const { run, error, running } = useAction();
  const [title, setTitle] = useState('');
  const shown = answer.project?.board;
  return (
    <Page title={shown?.title ?? 'Spec board'} lead={shown?.core?.oneLiner} answer={answer}>
      {({ board }) => {
        if (!board) return <Empty title="There is no such board at this revision" />;
        const { pendingQuestion: question, transcript, core } = board;
        const on = { project: slug, board: board.id };
        return (
          <>
            <Failure error={error} />
            {question && (
              <Question
                key={question.id}
                question={question}
                disabled={pinned || running}
                answer={(text) =>
                  void run(ANSWER, { input: { ...on, questionId: question.id, answer: text } })
                }
              />
            )}
            {!pinned && (
              <form
                className="controls"
                onSubmit={(event) => {
                  event.preventDefault();
                  void run(CREATE, { input: { ...on, title } }).then((made) => made && setTitle(''));
                }}
              >
                <label className="field">
                  <span>New idea</span>
                  <input required value={title} onChange={({ target }) => setTitle(target.value)} />
                </label>
                <button disabled={running}>Add</button>
                {/* Undo takes back anyone's latest change, so it must be the one that the reader has seen. */}
                <button
                  type="button"
                  disabled={board.undoDepth === 0}
                  onClick={() => void run(UNDO, { input: { ...on, expectedEventId: board.lastEventId } })}
                >
                  Undo
                </button>
              </form>
            )}
            <Lanes
              lanes={board.lanes}
              frozen={pinned}
              move={(to) => void run(MOVE, { input: { ...on, ...to } })}
            />
            <div className="columns even">
              <Panel title="The spec">
                {core ? (
                  <Markdown
                    text={PARTS.flatMap(([part, name]) =>
                      core[part] ? `### ${name}\n\n${core[part]}` : [],
                    ).join('\n\n')}
                  />
                ) : (
                  <Empty title="It has no core yet" />
                )}
              </Panel>
              <Panel
                title="Transcript"
                aside={
                  transcript.totalCount > transcript.nodes.length &&
                  `The last ${transcript.nodes.length} of ${transcript.totalCount}`
                }
              >
                {transcript.totalCount === 0 && <Empty title="Nothing has been said" />}
                <ol className="rows">
                  {transcript.nodes.map(({ sender, content }, at) => (
                    <li key={at} className="category">
                      <span className="quiet">{sender}</span>
                      <span>{content}</span>
                    </li>
                  ))}
                </ol>
              </Panel>
            </div>
          </>
        );
      }}
    </Page>
  );
}
