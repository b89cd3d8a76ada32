import { markup, type Html } from './html.js';

/** A list that is longer than this starts folded, so that the page can be taken in at a glance. */
export const SHOWN_AT_ONCE = 15;

/** `tone` names a class of the style sheet. */
export function tag(tone: string, text: string): Html {
  return markup`<span class="tag ${tone}">${text}</span>`;
}

export function bar(shares: readonly { tone: string; size: number; label: string }[]): Html {
  const shown = shares.filter(({ size }) => size > 0);
  return markup`<span class="bar" role="img" aria-label="${shown.map(({ label }) => label).join(', ')}">${shown.map(
    ({ tone, size, label }) => markup`<i class="${tone}" style="flex:${size}" title="${label}"></i>`,
  )}</span>`;
}

export function figure(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function percentFigure(percent: number | null): string {
  return percent === null ? '–' : `${percent}%`;
}
