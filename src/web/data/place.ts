import { useMemo } from 'react';
import { navigate, usePathname, useSearch } from 'wouter/use-browser-location';

/** A parameter that is null, undefined or empty is left out. */
export type Params = Record<string, string | number | readonly string[] | null | undefined>;

/** Where the reader is. All that decides what a view shows is here, and so in its URL. */
export interface Place {
  readonly slug: string | undefined;
  readonly view: string;
  /** The earlier revision that is shown. */
  readonly at: number | undefined;
  /** The revision that it is compared with. */
  readonly compare: number | undefined;
  readonly get: (name: string) => string | undefined;
  readonly all: (name: string) => string[];
  /** The URL of another view, at the same revisions. */
  readonly to: (view: string, params?: Params) => string;
  /** The URL of this view, with some parameters changed. */
  readonly but: (params: Params) => string;
  /** Changes some parameters, and goes back to the first page of each list. */
  readonly set: (params: Params) => void;
}

export const PORTFOLIO_URL = '/p/';
export const projectUrl = (slug: string): string => `/p/${encodeURIComponent(slug).replace('%40', '@')}`;

/** The slug of a branch's view is that of the tracked project, an @, and the branch. */
export const trackedSlugOf = (slug: string): string => slug.replace(/@.*/s, '');

function decoded(segment: string): string {
  try {
    return decodeURIComponent(segment);
  } catch {
    return segment;
  }
}

function urlOf(path: string, base: string, params: Params): string {
  const search = new URLSearchParams(base);
  for (const [name, value] of Object.entries(params)) {
    search.delete(name);
    for (const each of [value ?? []].flat()) if (each !== '') search.append(name, String(each));
  }
  // Keys are full of these two, which need no escaping in a query.
  const query = search.toString().replaceAll('%3A', ':').replaceAll('%2F', '/');
  return query ? `${path}?${query}` : path;
}

export function wholeNumber(text: string | undefined): number | undefined {
  return /^\d{1,9}$/.test(text ?? '') ? Number(text) : undefined;
}

export function usePlace(): Place {
  const [path, search] = [usePathname(), useSearch()];
  return useMemo(() => {
    const [, , slug, view = ''] = path.split('/');
    const params = new URLSearchParams(search);
    const get = (name: string): string | undefined => params.get(name) || undefined;
    const [at, compare] = [wholeNumber(get('at')), wholeNumber(get('compare'))];
    const cursors = [...params.keys()].filter((name) => /(^|\.)(after|before)$/.test(name));
    const firstPages = Object.fromEntries(cursors.map((name) => [name, null]));
    return {
      slug: slug ? decoded(slug) : undefined,
      view,
      at,
      compare,
      get,
      all: (name) => params.getAll(name),
      to: (other, more) => urlOf(`/p/${slug}${other && `/${other}`}`, '', { at, compare, ...more }),
      but: (more) => urlOf(path, search, more),
      set: (more) => navigate(urlOf(path, search, { ...firstPages, ...more }), { replace: true }),
    };
  }, [path, search]);
}

/** Follows the explorer's own links without loading the page again, so that every link can be a plain `a`. */
export function followLink(event: MouseEvent): void {
  const link = event.target instanceof Element ? event.target.closest('a') : null;
  if (!link || link.target || event.defaultPrevented || event.button !== 0) return;
  if (event.metaKey || event.ctrlKey || event.shiftKey || event.altKey) return;
  if (!link.getAttribute('href')?.startsWith('/p/')) return;
  event.preventDefault();
  navigate(link.href);
}

export const toggled = (list: readonly string[], value: string): string[] =>
  list.includes(value) ? list.filter((each) => each !== value) : [...list, value];
