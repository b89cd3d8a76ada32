import { slug } from 'github-slugger';
import type { Graph } from '../../../model/graph.js';
import { nameOf } from '../../../model/keys.js';
import { createSlugger } from '../../../readers/native/sections.js';
import type { Card } from '../events.js';
import { IDEAS, lanesOf, titleLine, type BoardState } from '../state.js';

/** Cards of these types are background, and go into the spec as prose under a heading. */
export const PROSE_HEADINGS = new Map([
  ['assumption', 'Assumptions'],
  ['risk', 'Risks'],
  ['open_question', 'Open Questions'],
  ['note', 'Notes'],
  ['inspiration', 'Notes'],
  ['vibes', 'Notes'],
]);

/** What a card becomes. Prose has the key of the spec that it is in. */
export interface Role {
  readonly card: Card;
  readonly kind: 'requirement' | 'ticket' | 'adr' | 'prose';
  readonly key: string;
}

/** For each card that has left Ideas, in the order of the board. */
export function rolesOf(graph: Graph, state: BoardState, name: string, lastAdr: number): Role[] {
  const anchorOf = createSlugger();
  let tickets = 0;
  let adrs = graph
    .items('adr')
    .map(({ key }) => nameOf(key))
    .reduce((last, each) => (/^\d{1,9}$/.test(each) ? Math.max(last, Number(each)) : last), lastAdr);

  return lanesOf(state)
    .flatMap((lane) => (lane.name === IDEAS ? [] : lane.cards))
    .map((card): Role => {
      const type = card.card_type;
      if (type === 'task' || type === 'plan')
        return { card, kind: 'ticket', key: `ticket:${name}-${++tickets}` };
      if (type === 'decision') return { card, kind: 'adr', key: `adr:${String(++adrs).padStart(4, '0')}` };
      if (PROSE_HEADINGS.has(type)) return { card, kind: 'prose', key: `spec:${name}` };
      return { card, kind: 'requirement', key: `requirement:${name}#${anchorOf(stemFor(card.title))}` };
    });
}

/** A title as part of a file's name, short enough for any file system. */
export function stemFor(title: string): string {
  const words = slug(titleLine(title).normalize('NFC').replaceAll('/', ' ')).split(/[-_]+/);
  return [...words.filter(Boolean).join('-')].slice(0, 50).join('').replace(/-$/, '') || 'untitled';
}
