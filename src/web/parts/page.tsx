import { useEffect, type ReactNode } from 'react';
import type { CombinedError } from 'urql';
import { useScope, type Answer } from '../data/ask.js';
import { messageOf } from '../data/client.js';
import { State } from './state.js';
import { withCode } from './with-code.js';

export function Failure({
  error,
  retry,
}: {
  error: CombinedError | undefined;
  retry?: () => void;
}): ReactNode {
  if (!error) return null;
  return (
    <div className="failure" role="alert">
      <State outlook="BAD">{messageOf(error)}</State>
      {retry && <button onClick={retry}>Try again</button>}
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className="loading" role="status" aria-label="Loading" aria-busy>
      <i />
      <i />
      <i />
    </div>
  );
}

export function Empty({ title, children }: { title: string; children?: ReactNode }): ReactNode {
  return (
    <div className="empty">
      <strong>{title}</strong>
      {children && <p>{children}</p>}
    </div>
  );
}

interface Answered<Project> {
  readonly answer: Answer<Project>;
  readonly children: (project: Project) => ReactNode;
}

/** Shows an answer, or that it is awaited, or why there is none. */
export function Await<Project>({
  answer: { project, error, retry },
  children,
}: Answered<Project>): ReactNode {
  if (error) return <Failure error={error} retry={retry} />;
  return project ? children(project) : <Loading />;
}

export function QueryLink({ answer }: { answer: Answer<unknown> }): ReactNode {
  return (
    // Only a tab that has an opener starts with a copy of the session's storage, and so with the token.
    <a className="query-link" href={answer.graphiql()} target="_blank" rel="opener">
      Open in GraphiQL
    </a>
  );
}

interface PageProps<Project> extends Answered<Project> {
  readonly title: string;
  readonly lead?: ReactNode;
  /** Stays in place, with its focus, whatever the answer is. */
  readonly controls?: ReactNode;
}

export function Page<Project>({ title, lead, controls, answer, children }: PageProps<Project>): ReactNode {
  const { slug } = useScope();
  useEffect(() => {
    document.title = `${title} · ${slug} · trk`;
  }, [title, slug]);
  return (
    <div className="page" aria-busy={answer.fetching}>
      <header className="page-head">
        <div>
          <h1>{withCode(title)}</h1>
          {lead && <div className="lead">{lead}</div>}
        </div>
        <QueryLink answer={answer} />
      </header>
      {controls && <div className="controls">{controls}</div>}
      <Await answer={answer}>{children}</Await>
    </div>
  );
}

export function Panel({
  title,
  aside,
  children,
}: {
  title: ReactNode;
  aside?: ReactNode;
  children: ReactNode;
}): ReactNode {
  return (
    <section className="panel">
      <header>
        <h2>{title}</h2>
        {aside && <div className="aside">{aside}</div>}
      </header>
      {children}
    </section>
  );
}

/** A heading that starts with `#` is that of a column of figures. */
export function Table({ heads, children }: { heads: readonly string[]; children: ReactNode }): ReactNode {
  return (
    <div className="scroll">
      <table>
        <thead>
          <tr>
            {heads.map((head) => (
              <th key={head} scope="col" className={head.startsWith('#') ? 'figure' : undefined}>
                {head.replace(/^#/, '')}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>{children}</tbody>
      </table>
    </div>
  );
}
