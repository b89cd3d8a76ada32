import type { Feature } from '../../core/feature.js';
import { invalid, TrkError } from '../../model/errors.js';
import { boardOf } from './ownership.js';

/** A board's items and links follow from its events, which would undo any other edit. */
export const boards: Feature = {
  guard: {
    beforeCreate(item) {
      if (item.kind === 'card' || boardOf({ ...item, source: null }) !== undefined)
        throw invalid('Spec boards and their cards are made with `createSpec` and `createCard`.');
    },
    beforeChange(item) {
      const board = boardOf(item);
      if (board === undefined) return;
      const message = `${item.key} belongs to a spec board. Change it with that board's mutations instead.`;
      throw new TrkError('SOURCE_OWNED', message, { board });
    },
    beforeLinkChange(graph, { type, from }) {
      const card = graph.item(from);
      const board = card?.kind === 'card' ? boardOf(card) : undefined;
      if (board === undefined || (type !== 'mentions' && type !== 'part_of')) return;
      const message = `The ${type} links of ${from} belong to its spec board. Change them with \`updateCard\` instead.`;
      throw new TrkError('SOURCE_OWNED', message, { board });
    },
  },
};
