import DOMPurify from 'dompurify';
import MarkdownIt from 'markdown-it';
import { useLayoutEffect, useRef, type ReactNode } from 'react';
import { usePlace, type Place } from '../data/place.js';

const markdown = new MarkdownIt({ html: true, linkify: true });
const { escapeHtml } = markdown.utils;

// Any other tag is shown as written: in a spec, `<id>` is more often a placeholder than HTML.
const PLAIN_TAG = /&lt;(\/?(?:br|details|summary|kbd|sub|sup) ?\/?)&gt;/gi;
const htmlAsText = (html = ''): string =>
  escapeHtml(html.replace(/<!--[^]*?-->/g, '')).replace(PLAIN_TAG, '<$1>');

markdown.linkify.set({ fuzzyLink: false });
markdown.renderer.rules.html_inline = (tokens, at) => htmlAsText(tokens[at]?.content);
markdown.renderer.rules.html_block = (tokens, at) => htmlAsText(tokens[at]?.content);
// The server has no files to give, and no other host may be asked.
markdown.renderer.rules.image = (tokens, at) =>
  `<em>(image: ${escapeHtml(tokens[at]?.content || 'no description')})</em>`;
markdown.renderer.rules.text = (tokens, at) =>
  escapeHtml(tokens[at]?.content ?? '')
    .replace(/^\[([ xX])\] /, (box, tick) => (at > 0 ? box : tick === ' ' ? '☐ ' : '☑ '))
    .replace(
      /\[\[([^[\]|]+)(?:\|([^[\]]+))?\]\]/g,
      (_, key: string, label?: string) => `<a data-key="${key}">${label ?? key}</a>`,
    );

const ALLOWED_TAGS =
  'a blockquote br code details em h1 h2 h3 h4 h5 h6 hr kbd li ol p pre s strong sub summary sup table tbody td th thead tr ul'.split(
    ' ',
  );

/** A reference leads to its item, and a relative link to the items of its file. */
function retarget(link: HTMLAnchorElement, place: Place, path: string): void {
  const href = link.getAttribute('href') ?? '';
  if (link.dataset.key) {
    link.href = place.to('item', { key: link.dataset.key });
  } else if (/^(https?|mailto):/i.test(href)) {
    Object.assign(link, { target: '_blank', rel: 'noopener noreferrer' });
  } else if (href === '' || /^(#|\/\/|[a-z][\w+.-]*:)/i.test(href)) {
    link.removeAttribute('href');
  } else {
    const base = `file:///${path.split('/').map(encodeURIComponent).join('/')}`;
    link.href = place.to('items', {
      path: markdown.normalizeLinkText(new URL(href, base).pathname.slice(1)),
    });
  }
}

/** The words alone, for an excerpt. */
export function plainText(text: string): string {
  const inlines = markdown.parse(text, {}).map(({ children }) => children ?? []);
  return inlines
    .map((tokens) => tokens.map(({ type, content }) => (type.endsWith('break') ? ' ' : content)).join(''))
    .join(' ');
}

export function Markdown({ text, path = '' }: { text: string; path?: string }): ReactNode {
  const place = usePlace();
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    // Alignment comes as a style attribute, which the content security policy would report even in a parsed copy.
    const html = markdown.render(text).replace(/<(t[hd]) style="[^"]*">/g, '<$1>');
    const content = DOMPurify.sanitize(html, {
      ALLOWED_TAGS,
      ALLOWED_ATTR: ['href', 'title', 'start'],
      RETURN_DOM_FRAGMENT: true,
    });
    if (!content) return;
    for (const link of content.querySelectorAll('a')) retarget(link, place, path);
    for (const wide of content.querySelectorAll<HTMLElement>('pre, table')) wide.tabIndex = 0;
    for (const entry of content.querySelectorAll('li'))
      entry.classList.toggle('task', /^\s*[☐☑]/.test(entry.textContent));
    holder.current?.replaceChildren(content);
  }, [text, path, place]);
  return <div className="prose" tabIndex={0} ref={holder} />;
}
