import { useEffect, useRef, useState, type KeyboardEvent as KeyEvent, type ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { useAsk } from '../data/ask.js';
import { BRIEF, graphql } from '../data/graphql.js';
import { usePlace } from '../data/place.js';
import { Failure } from '../parts/page.js';
import { Standing } from '../parts/state.js';
import { withCode } from '../parts/with-code.js';
import { counted, words } from '../parts/words.js';
import { ROUTES } from './routes.js';

const SEARCH = graphql(
  `query Search($slug: String!, $at: Int, $text: String!) {
  project(slug: $slug, at: $at) { search(text: $text, first: 20) { totalCount nodes { snippet item { ...Brief } } } }
}`,
  [BRIEF],
);

function go(dialog: HTMLDialogElement | null, url: string): void {
  dialog?.close();
  navigate(url);
}

function Palette({ close }: { close: () => void }): ReactNode {
  const place = usePlace();
  const dialog = useRef<HTMLDialogElement>(null);
  const [text, setText] = useState('');
  const [moved, setMoved] = useState(0);
  const [entered, setEntered] = useState(false);
  const wanted = text.trim();
  const { project, error, fetching } = useAsk(SEARCH, { text: wanted }, { skip: wanted === '' });

  const views = ROUTES.flatMap(({ view, menu }) =>
    menu?.[1].toLowerCase().startsWith(wanted.toLowerCase())
      ? {
          url: place.to(view),
          content: (
            <div className="spread">
              {menu[1]}
              <span className="quiet">view</span>
            </div>
          ),
        }
      : [],
  );
  const hits = (project?.search.nodes ?? []).map(({ item, snippet }) => ({
    url: place.to('item', { key: item.key }),
    content: (
      <>
        <div className="spread">
          <span className="clip">{withCode(item.title)}</span>
          <span className="quiet kind">{words(item.kind)}</span>
          <Standing item={item} />
        </div>
        <div className="quiet clip">
          <span className="key">{item.name}</span> {snippet}
        </div>
      </>
    ),
  }));
  const options = [...views, ...hits];
  const active = Math.min(moved, options.length - 1);

  useEffect(() => dialog.current?.showModal(), []);
  useEffect(() => {
    document.getElementById(`option-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [active]);

  // While an answer is awaited the hits in view are those of an earlier text, so Enter waits for it.
  const chosen =
    entered && (!fetching || (active >= 0 && active < views.length)) ? options[active]?.url : undefined;
  useEffect(() => {
    if (chosen !== undefined) go(dialog.current, chosen);
  }, [chosen]);

  const onKeyDown = (event: KeyEvent): void => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step && options.length > 0) setMoved((active + step + options.length) % options.length);
    else if (event.key === 'Enter') setEntered(true);
    else return;
    event.preventDefault();
  };

  return (
    <dialog
      ref={dialog}
      className="palette"
      aria-label="Search"
      onClose={close}
      onClick={({ target }) => target === dialog.current && dialog.current.close()}
    >
      <input
        role="combobox"
        aria-label="Search items and views"
        aria-expanded
        aria-controls="options"
        aria-activedescendant={active < 0 ? undefined : `option-${active}`}
        placeholder="A key, some words or a view"
        value={text}
        onChange={({ target }) => {
          setText(target.value);
          setMoved(0);
          setEntered(false);
        }}
        onKeyDown={onKeyDown}
      />
      <ul id="options" role="listbox" aria-label="Results" aria-busy={fetching}>
        {options.map(({ url, content }, at) => (
          <li
            key={url}
            id={`option-${at}`}
            role="option"
            aria-selected={at === active}
            onClick={() => go(dialog.current, url)}
          >
            {content}
          </li>
        ))}
      </ul>
      <Failure error={error} />
      <footer className="spread quiet">
        <span role="status">
          {fetching ? 'Searching…' : project && counted(project.search.totalCount, 'item')}
        </span>
        <span>
          <kbd>↑</kbd> <kbd>↓</kbd> choose <kbd>Enter</kbd> open <kbd>Esc</kbd> close
        </span>
      </footer>
    </dialog>
  );
}

export function Search(): ReactNode {
  const [open, setOpen] = useState(false);
  useEffect(() => {
    const onKeyDown = (event: KeyboardEvent): void => {
      const typing =
        event.target instanceof Element && event.target.matches('input:not([type=checkbox]), textarea');
      if (event.metaKey || event.ctrlKey ? event.key !== 'k' : event.key !== '/' || typing) return;
      event.preventDefault();
      setOpen(true);
    };
    document.addEventListener('keydown', onKeyDown);
    return () => document.removeEventListener('keydown', onKeyDown);
  }, []);
  return (
    <>
      <button className="search spread" onClick={() => setOpen(true)} aria-keyshortcuts="/ Control+K Meta+K">
        Search <kbd aria-hidden>/</kbd>
      </button>
      {open && <Palette close={() => setOpen(false)} />}
    </>
  );
}
