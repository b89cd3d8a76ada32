import { Component, useEffect, useRef, type ReactNode } from 'react';
import { ScopeContext } from '../data/ask.js';
import { codeOf } from '../data/client.js';
import { useLive } from '../data/live.js';
import { usePlace } from '../data/place.js';
import { Empty, Failure, Loading } from '../parts/page.js';
import { State } from '../parts/state.js';
import { BranchBanner, BranchChoice } from './branches.js';
import { RevisionChoices, WithRevisions } from './revisions.js';
import { ROUTES } from './routes.js';
import { Search } from './search.js';
import { Sidebar } from './sidebar.js';

const CONNECTIONS = {
  connecting: <State outlook="WAITING">Connecting</State>,
  live: <State outlook="GOOD">Live</State>,
  lost: <State outlook="BAD">Connection lost</State>,
};

/** Keeps a view that cannot be drawn from blanking the page. React offers this to classes only. */
class Boundary extends Component<{ children: ReactNode }, { fault?: string }> {
  override state: { fault?: string } = {};

  static getDerivedStateFromError(error: unknown): { fault: string } {
    return { fault: String(error) };
  }

  override render(): ReactNode {
    const { fault } = this.state;
    return fault === undefined ? (
      this.props.children
    ) : (
      <Empty title="This view could not be drawn">{fault}</Empty>
    );
  }
}

export function Frame({ slug }: { slug: string }): ReactNode {
  const place = usePlace();
  const { connection, head, recoveries, error } = useLive(slug);
  const View = ROUTES.find(({ view }) => view === place.view)?.View;
  const exists = head !== undefined && codeOf(error) !== 'NOT_FOUND';
  const scope = {
    slug,
    head: head ?? 0,
    revision: place.at ?? head ?? 0,
    pinned: place.at !== undefined,
    recoveries,
  };

  // Another subject is another page: it starts at the top, with nothing left of the last, and has the focus.
  const subject = `${place.view} ${place.get('key')}`;
  const main = useRef<HTMLElement>(null);
  const shown = useRef(subject);
  useEffect(() => {
    if (shown.current === subject) return;
    shown.current = subject;
    scrollTo(0, 0);
    main.current?.focus({ preventScroll: true });
  }, [subject]);
  const page = `${place.get('after')} ${place.get('before')}`;
  useEffect(() => {
    scrollTo(0, 0);
  }, [page]);

  return (
    <ScopeContext value={scope}>
      <a className="skip" href="#main">
        Skip to the content
      </a>
      <Sidebar slug={slug} />
      <header className="topbar">
        {exists && (
          <>
            <Search />
            <BranchChoice slug={slug} />
            <RevisionChoices />
          </>
        )}
        <span role="status" aria-label="Connection">
          {codeOf(error) === 'NOT_FOUND' ? null : CONNECTIONS[connection]}
        </span>
      </header>
      <main id="main" ref={main} tabIndex={-1}>
        {exists ? (
          <WithRevisions>
            {connection === 'lost' && (
              <div className="banner" data-outlook="BAD">
                The server cannot be reached, so this may be out of date. It will catch up once the server is
                back.
              </div>
            )}
            <BranchBanner slug={slug} />
            <Boundary key={subject}>
              {View ? (
                <View />
              ) : (
                <Empty title="There is no such view">
                  <a href={place.to('')}>Go to the overview</a>
                </Empty>
              )}
            </Boundary>
          </WithRevisions>
        ) : (
          <div className="page">{error ? <Failure error={error} /> : <Loading />}</div>
        )}
      </main>
    </ScopeContext>
  );
}
